"""Planning again: which queues to keep, what has changed since an earlier plan, and why."""
