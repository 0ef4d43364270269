return dofile "../mars/_peer.lua"
