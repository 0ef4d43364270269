sim_sources += files(
  'delivery.c',
  'failover.c',
  'fingerprint.c',
  'histogram.c',
  'metrics.c',
  'usage.c',
)
