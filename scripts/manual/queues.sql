-- run: validation/queue_delay
.once queue-delay
SELECT load AS "Load", printf('%.3f ± %.3f', wait, wait_margin) AS "Wait, in cell times",
       printf('%.3f', wait_theory) AS "M/D/1"
FROM results ORDER BY run;

-- run: validation/queue_loss
.once queue-loss
SELECT load AS "Load", printf('%.2f ± %.2f', 100 * loss, 100 * loss_margin) AS "Cells lost, %",
       printf('%.2f', 100 * loss_theory) AS "M/D/1/K"
FROM run2.results ORDER BY run;

-- run: validation/frame_loss
.once frame-loss
SELECT cells AS "Cells",
       printf('%.2f ± %.2f', 100 * alone, 100 * alone_margin) AS "Lost after a frame that arrived, %",
       printf('%.2f', 100 * alone_theory) AS "1 − (1 − p)ⁿ",
       printf('%.2f ± %.2f', 100 * loss, 100 * loss_margin) AS "Lost in all, %",
       printf('%.2f', 100 * loss_theory) AS "With the lost last cell"
FROM run3.results ORDER BY run;

-- run: validation/goodput
.once goodput
SELECT load AS "Load", printf('%.1f ± %.1f', 100 * tail, 100 * tail_margin) AS "Tail drop, %",
       printf('%.1f ± %.1f', 100 * ppd, 100 * ppd_margin) AS "PPD, %",
       printf('%.1f ± %.1f', 100 * epd, 100 * epd_margin) AS "EPD, %"
FROM run4.results ORDER BY run;
