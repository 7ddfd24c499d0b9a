-- Times are 100 ns ticks since 0001-01-01 UTC. Ids sort by code point.

-- Derived: the subject list.
CREATE TABLE dtr_subjects (
  subject {id} PRIMARY KEY,
  horizon {int64} NOT NULL,
  version {int64} NOT NULL DEFAULT 0,
  status integer NOT NULL DEFAULT 0,
  held integer NOT NULL DEFAULT 0,
  search {id} NOT NULL DEFAULT ''
) {clustered};

-- Derived: every scheduled action. Its index is the due index.
CREATE TABLE dtr_schedule (
  subject {id} NOT NULL,
  fact_id {id} NOT NULL,
  operation integer NOT NULL,
  effective_at {int64} NOT NULL,
  engagement text NOT NULL,
  effective_sequence {int64} NOT NULL,
  sequence {int64} NOT NULL,
  PRIMARY KEY (subject, fact_id)
) {clustered};
CREATE INDEX dtr_schedule_due ON dtr_schedule (effective_at, subject);

-- The feed. Each change is derived, but its cursor is primary data.
CREATE TABLE dtr_changes (
  cursor {int64} PRIMARY KEY,
  subject {id} NOT NULL,
  version {int64} NOT NULL,
  change {bytes} NOT NULL,
  UNIQUE (subject, version)
);

-- Primary data: each source's last import.
CREATE TABLE dtr_sources (
  name {id} PRIMARY KEY,
  is_log integer NOT NULL,
  as_of {int64} NOT NULL,
  run {int64} NOT NULL,
  finished integer NOT NULL,
  imported_at {int64},
  row_count {int64} NOT NULL,
  rejected {int64} NOT NULL
);
