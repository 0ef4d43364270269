model_sources += files(
  'config.c',
  'election.c',
  'hello_vc.c',
  'mcs.c',
  'server.c',
  'wire.c',
)
