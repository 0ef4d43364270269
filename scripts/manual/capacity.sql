-- search: capacity --set max_vcs=64 --set groups=1,2,4 --vary members=2..129
-- search: capacity --set topology=vbns --set arch=mcs --set groups=4 --set max_vcs=64 --set mcs_at=1..12 --vary members=2..65
.once capacity
WITH answers AS (
  SELECT arch, groups, min(members) - 1 AS largest, run FROM results WHERE status != 'ok' GROUP BY arch, groups),
cells AS (
  SELECT arch, groups, run, largest || ' (' || (SELECT substr(place, 1, instr(place, ' ') - 1) FROM refusals
    WHERE run = answers.run AND place NOT NULL ORDER BY first_s) || ')' AS cell FROM answers)
SELECT arch AS "Architecture", max(iif(groups = 1, cell, NULL)) AS "1 group",
       max(iif(groups = 2, cell, NULL)) AS "2 groups", max(iif(groups = 4, cell, NULL)) AS "4 groups"
FROM cells GROUP BY arch ORDER BY min(run);
.once capacity-places
WITH answers AS (
  SELECT mcs_at, min(members) - 1 AS largest, run FROM run2.results WHERE status != 'ok' GROUP BY mcs_at)
SELECT mcs_at AS "`mcs_at`",
       (SELECT iif(a = 'mcs1', b, a) FROM run2.links WHERE run = answers.run AND 'mcs1' IN (a, b)) AS "Switch",
       largest AS "Largest cluster",
       (SELECT place FROM run2.refusals WHERE run = answers.run AND place NOT NULL ORDER BY first_s) AS "The link that fills"
FROM answers ORDER BY largest DESC, mcs_at;
