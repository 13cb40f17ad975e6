"""Many runs, each in a process that can be killed, and the report on them."""
