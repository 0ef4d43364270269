-- Sets a measurement beside its outside figure, with a tolerance that comes from the samples.
local sim = require "atmcast"

local check = {}

--- Long batches are nearly independent even where single samples, as in a queue, are not.
check.batches = 20

-- Student's t for 19 degrees of freedom: a right simulator fails one check in a thousand.
local T_999 = 3.883

--- The mean of the batches' values, and the half-width of its 99.9% interval.
---@param values number[]
---@return number mean
---@return number margin
function check.estimate(values)
  assert(#values == check.batches, "one value for each batch")
  local sum, squares = 0, 0
  for _, value in ipairs(values) do
    sum = sum + value
  end
  local mean = sum / #values
  for _, value in ipairs(values) do
    squares = squares + (value - mean) * (value - mean)
  end
  return mean, T_999 * math.sqrt(squares / (#values - 1) / #values)
end

--- Records NAME, NAME_margin and NAME_theory, and expects the theory to be within the margin.
---@param name string
---@param values number[] one for each batch
---@param theory number
function check.against(name, values, theory)
  local mean, margin = check.estimate(values)
  sim.record(name, mean)
  sim.record(name .. "_margin", margin)
  sim.record(name .. "_theory", theory)
  sim.expect_near(mean, theory, margin, name .. " agrees with theory")
  sim.expect(margin < theory / 2, "there are samples enough to tell")
end

--- Calls `measure` once to warm up, and then once for each batch.
---@generic T
---@param measure fun(): T
---@return T[]
function check.in_batches(measure)
  local values = {}
  measure()
  for i = 1, check.batches do
    values[i] = measure()
  end
  return values
end

return check
