-- run: validation/blocking
.once blocking
SELECT erlangs AS "Erlangs",
       printf('%.1f ± %.1f', 100 * blocking, 100 * blocking_margin) AS "Calls refused, %",
       printf('%.1f', 100 * blocking_theory) AS "Erlang B"
FROM results ORDER BY run;

-- run: validation/call_setup
-- The end systems' part is what remains of a call through one switch without what a second adds.
.once call-setup
SELECT 'Published' AS "Calibration", '21 ms and 27 ms (two makes)' AS "Through one switch",
       '50 ms' AS "Through two", 'about 100' AS "Calls a second at a switch",
       'large' AS "The end systems' part"
UNION ALL
SELECT '`' || calibration || '`', printf('%.1f ms', 1e3 * one_switch_s),
       printf('%.1f ms', 1e3 * two_switches_s), printf('%.0f', calls_per_second),
       printf('%.0f%%', 100 * (2 - two_switches_s / one_switch_s))
FROM run2.results;

-- run: validation/lossy_setup
.once lossy-setup
SELECT printf('%g', 100 * rate) AS "Cells lost, %",
       printf('%.0f ± %.0f', 1e3 * setup_s, 1e3 * setup_s_margin) AS "Mean set-up, ms",
       printf('%.0f', 1e3 * setup_s_theory) AS "By the formula",
       printf('%.1f ± %.1f', 100 * late, 100 * late_margin) AS "Calls that wait for a POLL, %",
       printf('%.1f', 100 * late_theory) AS "1 − q⁴"
FROM run3.results ORDER BY run;
