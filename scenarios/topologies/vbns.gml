# The vBNS in about 1998: the IP-over-ATM backbone that MCI ran for the US National Science
# Foundation. Written from general knowledge of the network, not from a map. The sites and the
# OC-12 speed (here as the rate left for cells) are well known; which sites were neighbours is
# approximate, and a site's coordinates are its city's. Campuses and exchange points are left out.
graph [
  label "vBNS"

  # Points of presence
  node [ id "Seattle"       Latitude 47.61 Longitude -122.33 ]
  node [ id "San Francisco" Latitude 37.77 Longitude -122.42 ]
  node [ id "Los Angeles"   Latitude 34.05 Longitude -118.24 ]
  node [ id "Denver"        Latitude 39.74 Longitude -104.99 ]
  node [ id "Houston"       Latitude 29.76 Longitude -95.37 ]
  node [ id "Chicago"       Latitude 41.88 Longitude -87.63 ]
  node [ id "Atlanta"       Latitude 33.75 Longitude -84.39 ]
  node [ id "Cleveland"     Latitude 41.50 Longitude -81.69 ]
  node [ id "Washington"    Latitude 38.91 Longitude -77.04 ]
  node [ id "Perryman"      Latitude 39.47 Longitude -76.20 ]
  node [ id "New York"      Latitude 40.71 Longitude -74.01 ]
  node [ id "Boston"        Latitude 42.36 Longitude -71.06 ]

  # Supercomputer centres
  node [ id "SDSC"          Latitude 32.88 Longitude -117.24 ]
  node [ id "NCAR"          Latitude 39.98 Longitude -105.27 ]
  node [ id "NCSA"          Latitude 40.11 Longitude -88.22 ]
  node [ id "PSC"           Latitude 40.44 Longitude -79.95 ]
  node [ id "Cornell"       Latitude 42.45 Longitude -76.48 ]

  edge [ source "Seattle"       target "San Francisco" LinkSpeedRaw 599040000 ]
  edge [ source "Seattle"       target "Denver"        LinkSpeedRaw 599040000 ]
  edge [ source "San Francisco" target "Denver"        LinkSpeedRaw 599040000 ]
  edge [ source "San Francisco" target "Los Angeles"   LinkSpeedRaw 599040000 ]
  edge [ source "Los Angeles"   target "Houston"       LinkSpeedRaw 599040000 ]
  edge [ source "Houston"       target "Atlanta"       LinkSpeedRaw 599040000 ]
  edge [ source "Atlanta"       target "Washington"    LinkSpeedRaw 599040000 ]
  edge [ source "Washington"    target "Perryman"      LinkSpeedRaw 599040000 ]
  edge [ source "Perryman"      target "New York"      LinkSpeedRaw 599040000 ]
  edge [ source "New York"      target "Boston"        LinkSpeedRaw 599040000 ]
  edge [ source "Boston"        target "Cleveland"     LinkSpeedRaw 599040000 ]
  edge [ source "Perryman"      target "Cleveland"     LinkSpeedRaw 599040000 ]
  edge [ source "Cleveland"     target "Chicago"       LinkSpeedRaw 599040000 ]
  edge [ source "Chicago"       target "Denver"        LinkSpeedRaw 599040000 ]

  edge [ source "SDSC"          target "Los Angeles"   LinkSpeedRaw 599040000 ]
  edge [ source "NCAR"          target "Denver"        LinkSpeedRaw 599040000 ]
  edge [ source "NCSA"          target "Chicago"       LinkSpeedRaw 599040000 ]
  edge [ source "PSC"           target "Cleveland"     LinkSpeedRaw 599040000 ]
  edge [ source "Cornell"       target "New York"      LinkSpeedRaw 599040000 ]
]
