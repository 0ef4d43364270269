sim_sources += files(
  'chaos.c',
  'fault.c',
  'impairment.c',
  'message.c',
  'outage.c',
  'reject.c',
  'schedule.c',
  'targets.c',
)
