project('atmcast-bus', 'c', default_options: ['c_std=c17', 'buildtype=release'])

executable('atmcast-bus', 'bus.c', 'main.c', dependencies: dependency('atmcast'))
