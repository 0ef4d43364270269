model_sources += files(
  'application.c',
  'daemon.c',
  'foreign.c',
  'intserv.c',
  'path.c',
  'process.c',
  'resv.c',
  'rsvp.c',
  'status.c',
  'upstream.c',
  'wire.c',
)
