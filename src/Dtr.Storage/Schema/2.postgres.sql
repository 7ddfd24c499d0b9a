-- The length of each pending row as it was written. A row that is cut between two fields still parses.
ALTER TABLE dtr_pending ADD COLUMN bytes integer;

-- The trigger also refuses a row whose predecessor is not there. Its writer remembers rows that the database has lost,
-- as it does after a lagging standby was promoted, and must recover before it decides anything. A row that is listed as
-- damaged may be missing.
CREATE OR REPLACE FUNCTION dtr_note_pending() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (
    SELECT FROM added
    WHERE added.sequence_number > 1 AND NOT EXISTS (
      SELECT FROM dtr_journal earlier
      WHERE earlier.persistence_id = added.persistence_id AND earlier.sequence_number = added.sequence_number - 1
    ) AND NOT EXISTS (
      SELECT FROM dtr_damage lost
      WHERE lost.subject = added.persistence_id AND lost.sequence_number = added.sequence_number - 1
    )
  ) THEN
    RAISE 'a journal row does not follow the last one of its subject' USING ERRCODE = 'DT001';
  END IF;

  INSERT INTO dtr_pending (ordering, bytes) SELECT ordering, length(message) FROM added;
  RETURN NULL;
END $$;
