#!/usr/bin/env bash
# Each finding's scenario shows its flaw without the repair, and no flaw with it.
exec "$ATMCAST" test scenarios/findings
