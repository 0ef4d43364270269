-- run: validation/cluster_size
-- run: validation/cluster_size --set groups=1 --set max_leaves=20
.once cluster-size
SELECT CASE WHEN max_leaves < max_vcs THEN 'ClusterControlVC: N ≤ LEAFmax = ' || max_leaves
            WHEN arch = 'mesh' THEN 'A member of a mesh: M·N + 2 ≤ VCmax'
            ELSE 'The MARS, with an MCS for each group: N + M + 2 ≤ VCmax' END AS "Limit in RFC 2121",
       group_concat(groups, ', ') AS "M", group_concat(members, ', ') AS "Largest N here",
       group_concat(members_theory, ', ') AS "By the formula"
FROM (SELECT * FROM results UNION ALL SELECT * FROM run2.results WHERE arch = 'mesh')
GROUP BY max_leaves, arch ORDER BY max_leaves DESC, arch DESC;
