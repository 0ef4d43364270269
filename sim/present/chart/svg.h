/* Draws a chart. */
#pragma once

#include "sim/present/chart/chart.h"

GString *chart_to_svg(const Chart *chart);
