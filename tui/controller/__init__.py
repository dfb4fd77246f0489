"""Work on an open session: the cursor, storing, instruments, timers. None of it waits for the screen."""
