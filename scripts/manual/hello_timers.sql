-- run: hello_timers --seeds 3
-- figure: false-alarms hello-false-alarms
.once hello-timers
SELECT printf('%g s', hello_interval) AS "`hello_interval`", dead_factor AS "`dead_factor`",
       json_group_array(failover_s) || ' s' AS "Failover after a hang",
       json_group_array(false_alarms_an_hour) AS "False alarms an hour",
       json_group_array(false_elections_an_hour) AS "False elections an hour"
FROM results
WHERE (hello_interval, dead_factor) IN
      (VALUES (0.25, 2), (0.25, 4), (0.25, 6), (0.5, 3), (1, 2), (1, 3), (2, 6))
GROUP BY hello_interval, dead_factor;

-- run: hello_timers --seeds 3 --set loss=0.01 --set burst=10 --set hello_interval=0.25 --set dead_factor=3,6,12
.once hello-bursts
SELECT dead_factor AS "`dead_factor`",
       json_group_array(false_elections_an_hour) AS "False elections an hour"
FROM run2.results GROUP BY dead_factor;
