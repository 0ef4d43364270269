-- run: shortcuts --set levels=1,4 --set receivers=16,128
.once shortcuts
SELECT levels AS "Q", receivers AS "N", earth.session_vcs AS "VCs: EARTH",
       more.session_vcs AS "MARS, LISs of four", larger.session_vcs AS "MARS, four LISs",
       printf('%,d, %,d, %,d', earth.session_links, more.session_links, larger.session_links)
         AS "Links occupied, in that order",
       printf('%,d, %,d, %,d', round(1e3 * earth.first_packet_s), round(1e3 * more.first_packet_s),
              round(1e3 * larger.first_packet_s)) AS "Mean ms to the first packet"
FROM results earth JOIN results more USING (levels, receivers)
                   JOIN results larger USING (levels, receivers)
WHERE (earth.arch, more.arch, larger.arch) = ('earth', 'mars', 'mars')
  AND (earth.growth, more.growth, larger.growth) = ('more', 'more', 'larger')
ORDER BY levels, receivers;

-- run: shortcuts --set arch=earth --set growth=more --set levels=1 --set early_data=true,false
.once early-data
SELECT receivers AS "N",
       printf('%,d', round(1e3 * early.first_packet_s)) AS "Mean ms to the first packet, with early data",
       printf('%,d', round(1e3 * late.first_packet_s)) AS "Without"
FROM run2.results early JOIN run2.results late USING (receivers)
WHERE early.early_data AND NOT late.early_data ORDER BY receivers;
