model_sources += files(
  'commands.c',
  'config.c',
  'election.c',
  'hello_vc.c',
  'invariants.c',
  'mcs.c',
  'outages.c',
  'server.c',
  'wire.c',
)
