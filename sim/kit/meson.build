sim_sources += files(
  'forwarder.c',
  'leaf_set.c',
  'retry.c',
)
