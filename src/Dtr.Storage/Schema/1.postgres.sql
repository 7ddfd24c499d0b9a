-- The journal, with the columns that Akka.Persistence.Sql expects. The persistence id is the subject.
CREATE TABLE dtr_journal (
  ordering bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  deleted boolean NOT NULL,
  persistence_id text COLLATE "C" NOT NULL,
  sequence_number bigint NOT NULL CHECK (sequence_number > 0),
  created bigint NOT NULL,
  manifest text,
  identifier integer,
  message bytea NOT NULL,
  UNIQUE (persistence_id, sequence_number)
);

-- Journal rows that the projector has yet to see. The trigger fills it in the writer's own transaction.
CREATE TABLE dtr_pending (ordering bigint PRIMARY KEY) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);

CREATE FUNCTION dtr_note_pending() RETURNS trigger LANGUAGE plpgsql AS
'BEGIN INSERT INTO dtr_pending SELECT ordering FROM added; RETURN NULL; END';

CREATE TRIGGER dtr_note_pending AFTER INSERT ON dtr_journal
REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION dtr_note_pending();

-- The nodes that use this database, by the database's clock.
CREATE TABLE dtr_members (
  incarnation text PRIMARY KEY,
  address text NOT NULL,
  since timestamptz NOT NULL DEFAULT now(),
  seen_at timestamptz NOT NULL DEFAULT now()
);
