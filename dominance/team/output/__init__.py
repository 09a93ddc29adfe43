"""The result of `plan`, in words and as files."""
