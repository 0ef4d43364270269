sim_sources += files(
  'chaos.c',
  'fault.c',
  'impairment.c',
  'menu.c',
  'message.c',
  'outage.c',
  'reject.c',
  'schedule.c',
  'shrink.c',
)
