return dofile "../mars/_cluster.lua"
