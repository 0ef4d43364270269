-- failing run: findings/starved_refresh --set repair=false --set load=1.5,2,4,8 --seeds 20
.once starved-refresh
SELECT load AS "Load, in times the link's rate",
       sum(ended) || ' of ' || count(*) AS "Runs of ten minutes that lose the reservation",
       ifnull(CAST(round(min(held_s) FILTER (WHERE ended)) AS INTEGER), '') AS "The earliest, s",
       ifnull(CAST(round(max(held_s) FILTER (WHERE ended)) AS INTEGER), '') AS "The latest, s"
FROM results GROUP BY load;
