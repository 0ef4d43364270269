sim_sources += files(
  'fault.c',
  'impairment.c',
  'message.c',
  'outage.c',
  'reject.c',
)
