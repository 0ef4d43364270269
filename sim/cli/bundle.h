/* The files that come with the program, which stand in an installation as in the source tree. */
#pragma once

#define BUNDLED_DISSECTOR "scripts/wireshark/atmcast.lua"

/* Beside the program if that is installed, wherever it was moved; else in the source tree. */
char *bundle_path(const char *relative);
