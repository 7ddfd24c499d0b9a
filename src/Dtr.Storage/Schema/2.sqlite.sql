-- The length of each pending row as it was written. A row that is cut between two fields still parses.
ALTER TABLE dtr_pending ADD COLUMN bytes integer;

DROP TRIGGER dtr_note_pending;

CREATE TRIGGER dtr_note_pending AFTER INSERT ON dtr_journal
BEGIN
  INSERT INTO dtr_pending (ordering, bytes) VALUES (new.ordering, length(new.message));
END;
