-- run: campus --seeds 3
.once campus
SELECT arch AS "Architecture",
       json_group_array(port_vcs) AS "VCs at the busiest port",
       json_group_array(calls_refused) AS "Calls refused",
       json_group_array(100 * delivery_ratio) || '%' AS "Delivered",
       json_group_array(join_setup_s) || ' s' AS "A join takes",
       json_group_array(joins_unserved) AS "Joins never served"
FROM results GROUP BY arch ORDER BY min(run);
