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

-- Primary data: how far each target has read the feed, and what holds it up.
CREATE TABLE dtr_targets (
  name {id} PRIMARY KEY,
  fingerprint text NOT NULL,
  cursor {int64} NOT NULL,
  catch_up integer NOT NULL,
  catch_up_note text,
  paused_until {int64} NOT NULL DEFAULT 0,
  pause_reason text,
  sync {bytes}
);

-- Primary data: a row for each subject that a target is behind on, or that is to be checked again.
CREATE TABLE dtr_outbox (
  target {id} NOT NULL,
  subject {id} NOT NULL,
  delivered {int64} NOT NULL,
  wanted {int64} NOT NULL,
  lane integer NOT NULL,
  waiting_since {int64} NOT NULL,
  retry_at {int64} NOT NULL,
  attempts integer NOT NULL,
  failure text NOT NULL,
  needs_person integer NOT NULL,
  claim {int64} NOT NULL,
  doubt_until {int64} NOT NULL,
  PRIMARY KEY (target, subject)
) {clustered};
CREATE INDEX dtr_outbox_due ON dtr_outbox (target, lane, retry_at);

-- Primary data: what became of each change at each target.
CREATE TABLE dtr_deliveries (
  subject {id} NOT NULL,
  target {id} NOT NULL,
  version {int64} NOT NULL,
  settled_at {int64} NOT NULL,
  outcome integer NOT NULL,
  PRIMARY KEY (subject, target, version, settled_at)
) {clustered};

-- Primary data: each subject's account at a SCIM target.
CREATE TABLE dtr_accounts (
  target {id} NOT NULL,
  subject {id} NOT NULL,
  account {id} NOT NULL,
  PRIMARY KEY (target, subject),
  UNIQUE (target, account)
) {clustered};

-- What each target's last sync found.
CREATE TABLE dtr_drift (
  target {id} NOT NULL,
  subject {id} NOT NULL,
  action text NOT NULL,
  detail text NOT NULL,
  PRIMARY KEY (target, subject)
) {clustered};
