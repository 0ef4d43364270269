-- run: validation/signalling_storm
-- run: validation/signalling_storm --set arch=mesh --set event=join --set members=32,64 --set window=0
-- run: validation/signalling_storm --set arch=mesh --set event=failover --set members=64 --set repairs=true
CREATE TEMP VIEW storms AS
SELECT *, iif(whole_s IS NULL, 'Never', printf('%.3g s', whole_s)) AS time,
       printf('%,d', messages) AS sent
FROM (SELECT 1 AS sweep, arch, event, members, whole_s, messages, pairs_reached FROM results
      UNION ALL SELECT 2, arch, event, members, whole_s, messages, pairs_reached FROM run2.results
      UNION ALL SELECT 3, arch, event, members, whole_s, messages, pairs_reached FROM run3.results);

.once storm-join
SELECT members AS "All join at once", mesh.time AS "Mesh",
       printf('%.3g s', members * (members - 1) / 100.0) AS "N(N − 1) / 100",
       mcs.time AS "MCS", hms.time AS "HMS", printf('%.3g s', 2 * members / 100.0) AS "2N / 100"
FROM storms mesh JOIN storms mcs USING (sweep, event, members)
                 JOIN storms hms USING (sweep, event, members)
WHERE (mesh.arch, mcs.arch, hms.arch) = ('mesh', 'mcs', 'hms') AND event = 'join' ORDER BY members;

.once storm-window
SELECT members AS "All join at once", time AS "Mesh with no window",
       printf('%.0f%%', 100 * pairs_reached) AS "Pairs reached in the end"
FROM storms WHERE sweep = 2 ORDER BY members;

.once storm-failover
SELECT members || iif(mesh.sweep = 3, ', with repairs', '') AS "The server crashes",
       mesh.time AS "Mesh", mesh.sent AS "Messages",
       ifnull(mcs.time, '') AS "MCS", ifnull(mcs.sent, '') AS "Messages",
       ifnull(hms.time, '') AS "HMS", ifnull(hms.sent, '') AS "Messages"
FROM storms mesh
LEFT JOIN (SELECT * FROM storms WHERE arch = 'mcs') mcs USING (sweep, event, members)
LEFT JOIN (SELECT * FROM storms WHERE arch = 'hms') hms USING (sweep, event, members)
WHERE mesh.arch = 'mesh' AND event = 'failover' ORDER BY sweep, members;
