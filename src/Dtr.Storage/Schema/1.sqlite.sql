-- The journal, with the columns that Akka.Persistence.Sql expects. The persistence id is the subject.
CREATE TABLE dtr_journal (
  ordering integer PRIMARY KEY,
  deleted integer NOT NULL,
  persistence_id text NOT NULL,
  sequence_number integer NOT NULL CHECK (sequence_number > 0),
  created integer NOT NULL,
  manifest text,
  identifier integer,
  message blob NOT NULL,
  UNIQUE (persistence_id, sequence_number)
);

-- Journal rows that the projector has yet to see. The trigger fills it in the writer's own transaction.
CREATE TABLE dtr_pending (ordering integer PRIMARY KEY);

CREATE TRIGGER dtr_note_pending AFTER INSERT ON dtr_journal
BEGIN
  INSERT INTO dtr_pending VALUES (new.ordering);
END;
