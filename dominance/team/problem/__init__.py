"""What is to be planned: the open jobs and their links, the people, and the calendar."""
