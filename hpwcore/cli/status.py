"""What the command's exit status means."""

OK = 0
CHECK_FAILED = 1
BAD_INPUT = 2
# As a shell reports a death by SIGINT and by SIGPIPE.
INTERRUPTED = 130
BROKEN_PIPE = 141
