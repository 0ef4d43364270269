-- run: idle_vc --seeds 3
-- figure: signalling idle-vc-signalling
.once idle-vc
SELECT returns AS "Members that leave and return in a silence",
       iif(policy = 'keep', 'Keep', 'Release') AS "Policy",
       json_group_array(signalling) AS "Signalling messages",
       json_group_array(1e3 * start_s) || ' ms' AS "Until all hear a burst",
       json_group_array(lost_per_member) AS "Packets that a member loses",
       printf('%.0f%%', 100 * avg(vc_held)) AS "Time that the VC is held"
FROM results WHERE policy IN ('keep', 'release') AND returns IN (0, 16, 32, 128)
GROUP BY returns, policy;
