-- The scene and cover at the level :level_id, when no condition holds. An empty count is an open one.
WITH passed AS (
  SELECT l.level_id
  FROM levels AS l JOIN levels AS asked ON asked.card_id = l.card_id
  WHERE asked.level_id = :level_id
    AND (l.level_id = asked.level_id OR (l.holds = 'additions' AND l.repeats = 0 AND l.position < asked.position))
), gone AS (
  SELECT m.requirement_id, SUM(COALESCE(m.count, 1)) AS count
  FROM move_ups AS m JOIN passed ON passed.level_id = m.level_id
  GROUP BY m.requirement_id
)
SELECT r.destination, r.type, r.any_of, r.count - COALESCE(gone.count, 0) AS count,
       a.name AS agency, r.mutual_aid, r.station, r.unit, r.cad_id, r.covers, r.role
FROM requirements AS r
JOIN passed ON passed.level_id = r.level_id
LEFT JOIN gone ON gone.requirement_id = r.requirement_id
LEFT JOIN agencies AS a ON a.agency_id = r.agency_id
WHERE r.status = 'sent' AND COALESCE(r.count, 1) > COALESCE(gone.count, 0);
