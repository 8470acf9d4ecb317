"""Arrays, queues and compiled kernels that know nothing of roads or cars."""
