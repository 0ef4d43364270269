-- run: qos --set receivers=32 --seeds 10
.once qos
SELECT upper(substr(model, 1, 1)) || substr(model, 2) AS "Model",
       json_group_array(qos_vcs) AS "QoS VCs",
       json_group_array(reserved_bps / 1e6) AS "Reserved over all links, Mb/s",
       json_group_array(refused) AS "Receivers refused",
       json_group_array(granted_per_asked) AS "Granted rate / asked rate",
       json_group_array(reservation_latency_s) AS "Time to reserve, s"
FROM results GROUP BY model ORDER BY min(run);
