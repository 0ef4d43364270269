model_sources += files('igmp.c', 'wire.c')
