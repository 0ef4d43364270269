/* Draws a chart. */
#pragma once

#include "sim/study/chart/chart.h"

GString *chart_to_svg(const Chart *chart);
