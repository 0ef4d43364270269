-- run: distributed-mars --set servers=4 --set design=one,backups,scsp-mesh --seeds 10
.once distributed-recovery
SELECT CASE design WHEN 'one' THEN 'One MARS' WHEN 'backups' THEN 'Cold backups' ELSE 'SCSP' END
         AS "Design",
       json_group_array(crash.mean_join_s) || '; ' || json_group_array(crash.last_join_s)
         AS "Crash: seconds until a latecomer hears a sender; until the last does",
       json_group_array(hang.mean_join_s) || '; ' || json_group_array(hang.last_join_s)
         AS "Hang: the same",
       iif(count(crash.last_join_s) = 0, 'All of the latecomers''',
           json_group_array(crash.packets_lost) || '; ' || json_group_array(hang.packets_lost))
         AS "Packets lost to the crash; to the hang",
       json_group_array(cut.heal_s)
         AS "Seconds from the end of a five-minute partition until all hear all"
FROM results crash JOIN results hang USING (design, seed) JOIN results cut USING (design, seed)
WHERE (crash.fault, hang.fault, cut.fault) = ('crash', 'hang', 'partition')
GROUP BY design ORDER BY min(crash.run);

-- run: distributed-mars --set fault=crash --set design=one,scsp-mesh,scsp-ring,scsp-chain --seeds 3
.once distributed-load
WITH loads AS (SELECT design, servers, min(run) AS run,
                      printf('%.0f; %.3g', avg(busiest_load), avg(sync_messages)) AS load
               FROM run2.results GROUP BY design, servers)
SELECT CASE design WHEN 'one' THEN 'A lone MARS' WHEN 'scsp-mesh' THEN 'Full mesh'
                   WHEN 'scsp-ring' THEN 'Ring' ELSE 'Chain' END
         AS "Messages a second: at the busiest server; SCSP's in all",
       max(load) FILTER (WHERE servers = 2) AS "2 servers",
       max(load) FILTER (WHERE servers = 4) AS "4",
       max(load) FILTER (WHERE servers = 8) AS "8",
       max(load) FILTER (WHERE servers = 16) AS "16"
FROM loads GROUP BY design ORDER BY min(run);
