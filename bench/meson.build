executable('hold', 'hold.c', dependencies: atmcast_dep, build_by_default: false)
