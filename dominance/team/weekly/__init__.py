"""Planning again: what has changed since an earlier plan, and staying close to its queues."""
