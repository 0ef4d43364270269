-- run: crossover
-- figure: links crossover-links
.once crossover
SELECT senders AS "Senders",
       printf('%,d, %,d, %,d', mesh.vc_links, mcs.vc_links, hms.vc_links)
         AS "Links occupied: mesh, MCS, HMS",
       printf('%,d, %,d, %,d', mesh.join_messages, mcs.join_messages, hms.join_messages)
         AS "Signalling messages for a join",
       printf('%.1f, %.1f, %.1f', 1e3 * mesh.latency_p50_s, 1e3 * mcs.latency_p50_s,
              1e3 * hms.latency_p50_s) AS "Median latency, ms"
FROM results mesh JOIN results mcs USING (senders) JOIN results hms USING (senders)
WHERE (mesh.arch, mcs.arch, hms.arch) = ('mesh', 'mcs', 'hms') AND senders IN (1, 2, 8, 48)
ORDER BY senders;

-- run: crossover --set senders=8 --set mbps=80,120 --set regional=false,true --set packets=20000
.once crossover-load
SELECT iif(regional, 'One in each region', 'One for all') AS "Groups",
       mbps || ' Mb/s' AS "Load",
       printf('%.0f, %.0f, %.0f', 100 * mesh.delivery_ratio, 100 * mcs.delivery_ratio,
              100 * hms.delivery_ratio) AS "Packets delivered, %: mesh, MCS, HMS",
       printf('%.1f, %.1f, %.1f', 1e3 * mesh.latency_p50_s, 1e3 * mcs.latency_p50_s,
              1e3 * hms.latency_p50_s) AS "Median latency, ms"
FROM run2.results mesh JOIN run2.results mcs USING (regional, mbps)
                       JOIN run2.results hms USING (regional, mbps)
WHERE (mesh.arch, mcs.arch, hms.arch) = ('mesh', 'mcs', 'hms')
ORDER BY regional, mbps;
