SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.dtr_note_pending() RETURNS trigger
    LANGUAGE plpgsql
    AS $$BEGIN INSERT INTO dtr_pending SELECT ordering FROM added; RETURN NULL; END$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.dtr_accounts (
    target text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.dtr_changes (
    cursor bigint NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    change bytea NOT NULL
);
CREATE TABLE public.dtr_deliveries (
    subject text NOT NULL COLLATE pg_catalog."C",
    target text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    settled_at bigint NOT NULL,
    outcome integer NOT NULL
);
CREATE TABLE public.dtr_drift (
    target text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    action text NOT NULL,
    detail text NOT NULL
);
CREATE TABLE public.dtr_journal (
    ordering bigint NOT NULL,
    deleted boolean NOT NULL,
    persistence_id text NOT NULL COLLATE pg_catalog."C",
    sequence_number bigint NOT NULL,
    created bigint NOT NULL,
    manifest text,
    identifier integer,
    message bytea NOT NULL,
    CONSTRAINT dtr_journal_sequence_number_check CHECK ((sequence_number > 0))
);
ALTER TABLE public.dtr_journal ALTER COLUMN ordering ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.dtr_journal_ordering_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.dtr_members (
    incarnation text NOT NULL,
    address text NOT NULL,
    since timestamp with time zone DEFAULT now() NOT NULL,
    seen_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.dtr_meta (
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE public.dtr_outbox (
    target text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    delivered bigint NOT NULL,
    wanted bigint NOT NULL,
    lane integer NOT NULL,
    waiting_since bigint NOT NULL,
    retry_at bigint NOT NULL,
    attempts integer NOT NULL,
    failure text NOT NULL,
    needs_person integer NOT NULL,
    claim bigint NOT NULL,
    doubt_until bigint NOT NULL
);
CREATE TABLE public.dtr_pending (
    ordering bigint NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000');
CREATE TABLE public.dtr_schedule (
    subject text NOT NULL COLLATE pg_catalog."C",
    fact_id text NOT NULL COLLATE pg_catalog."C",
    operation integer NOT NULL,
    effective_at bigint NOT NULL,
    engagement text NOT NULL,
    effective_sequence bigint NOT NULL,
    sequence bigint NOT NULL
);
CREATE TABLE public.dtr_sources (
    name text NOT NULL COLLATE pg_catalog."C",
    is_log integer NOT NULL,
    as_of bigint NOT NULL,
    run bigint NOT NULL,
    finished integer NOT NULL,
    imported_at bigint,
    row_count bigint NOT NULL,
    rejected bigint NOT NULL
);
CREATE TABLE public.dtr_subjects (
    subject text NOT NULL COLLATE pg_catalog."C",
    horizon bigint NOT NULL,
    version bigint DEFAULT 0 NOT NULL,
    status integer DEFAULT 0 NOT NULL,
    held integer DEFAULT 0 NOT NULL,
    search text DEFAULT ''::text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.dtr_targets (
    name text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    cursor bigint NOT NULL,
    catch_up integer NOT NULL,
    catch_up_note text,
    paused_until bigint DEFAULT 0 NOT NULL,
    pause_reason text,
    sync bytea
);
INSERT INTO public.dtr_accounts VALUES ('directory', '000123', '4746bf1f-ebbd-42ff-8785-6357183a1e21');
INSERT INTO public.dtr_accounts VALUES ('directory', 'held', '7ff62ad1-3e32-4671-bc34-e42d1d3a0d42');
INSERT INTO public.dtr_accounts VALUES ('directory', 'corrected', 'bb5a9fc5-0ea8-4052-88c0-7d640a847279');
INSERT INTO public.dtr_changes VALUES (1, '000124', 1, '\x120630303031323418012002280139f90aa8437f5fdf08421708031a130a0a6465706172746d656e7412054c6567616c');
INSERT INTO public.dtr_changes VALUES (2, '000123', 1, '\x120630303031323318012001280139dab0a8437f5fdf08421708011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_changes VALUES (3, 'held', 1, '\x120468656c64180120012801390dd50c447f5fdf08421708011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_changes VALUES (4, 'corrected', 1, '\x1209636f72726563746564180120012801392bee0d447f5fdf08423008011a130a0a6465706172746d656e74120553616c65731a170a0b646973706c61794e616d6512085a6fc3ab20e4be8b');
INSERT INTO public.dtr_changes VALUES (5, '000123', 2, '\x1206303030313233180220032801397bf8cd447f5fdf08421908011a150a0a6465706172746d656e74120746696e616e6365');
INSERT INTO public.dtr_changes VALUES (6, 'held', 2, '\x120468656c64180220022801392a8bf2447f5fdf084219080110011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_changes VALUES (7, 'pending', 1, '\x120770656e64696e671801200128013914b8f6447f5fdf08421708011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_changes VALUES (8, 'overdue', 1, '\x12076f766572647565180120012801391dd2f6447f5fdf08421708011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_deliveries VALUES ('000124', 'tickets', 1, 639334672317461417, 1);
INSERT INTO public.dtr_deliveries VALUES ('000123', 'tickets', 1, 639334672317481280, 1);
INSERT INTO public.dtr_deliveries VALUES ('000124', 'directory', 1, 639334672317547799, 2);
INSERT INTO public.dtr_deliveries VALUES ('corrected', 'tickets', 1, 639334672318047899, 1);
INSERT INTO public.dtr_deliveries VALUES ('000123', 'directory', 1, 639334672318178093, 1);
INSERT INTO public.dtr_deliveries VALUES ('held', 'tickets', 1, 639334672318103685, 1);
INSERT INTO public.dtr_deliveries VALUES ('held', 'directory', 1, 639334672318463011, 1);
INSERT INTO public.dtr_deliveries VALUES ('corrected', 'directory', 1, 639334672318391735, 1);
INSERT INTO public.dtr_deliveries VALUES ('000123', 'tickets', 2, 639334672331424354, 1);
INSERT INTO public.dtr_deliveries VALUES ('000123', 'directory', 2, 639334672331907808, 1);
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (2, false, '000124', 1, 639334672310804764, 'entry', 4054, '\x0a0630303031323411f90aa8437f5fdf0819f90aa8437f5fdf0822a80109c641f4fd8687da78120c726f6f74406578616d706c651a521211696d706f72743a68723a313a73746172741a0c313a73746172744068722e3120012900c0515834a0d6083100404880665fdd08400152130a0a6465706172746d656e7412054c6567616c5a0468723a311a3b120f696d706f72743a68723a313a656e641a0a313a656e644068722e31200429004092db8244dc083100404880665fdd0840015a0468723a3160022a30120630303031323418012002280139f90aa8437f5fdf08421708031a130a0a6465706172746d656e7412054c6567616c');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (3, false, '000123', 1, 639334672310804764, 'entry', 4054, '\x0a0630303031323311dab0a8437f5fdf0819dab0a8437f5fdf0822a80109c641f4fd8687da78120c726f6f74406578616d706c651a521211696d706f72743a68723a313a73746172741a0c313a73746172744068722e3120012900c08c5f3b92d7083100404880665fdd08400152130a0a6465706172746d656e74120553616c65735a0468723a311a3b120f696d706f72743a68723a313a656e641a0a313a656e644068722e3120042900401421a92030093100404880665fdd0840015a0468723a3160022a30120630303031323318012001280139dab0a8437f5fdf08421708011a130a0a6465706172746d656e74120553616c65733a24120f696d706f72743a68723a313a656e6418042100401421a92030092a0468723a313002');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (4, false, 'held', 1, 639334672317080455, 'entry', 4054, '\x0a0468656c64110dd50c447f5fdf08190dd50c447f5fdf08224c09d97e5c7f8514631a12067465737465721a391204686972651a06686972652d312001290040313cf729dd08310040e2aa62dbdc08400152130a0a6465706172746d656e74120553616c65732a2e120468656c64180120012801390dd50c447f5fdf08421708011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (5, false, 'corrected', 1, 639334672317252922, 'entry', 4054, '\x0a09636f72726563746564112bee0d447f5fdf08192bee0d447f5fdf08229c0209d97e5c7f8514631a12067465737465721a651204686972651a06686972652d312001290040313cf729dd08310040e2aa62dbdc083807400152130a0a6465706172746d656e74120553616c657352170a0b646973706c61794e616d6512085a6fc3ab20e4be8b52060a04676f6e655a05737461666660021a241204657869741a06657869742d312004290000e9b90931dd08310040e2aa62dbdc0840011a261204657869741a06657869742d322004290000e9b90931dd083100004cd52bdcdc08400248011a2912036661721a056661722d3120042900004210e52ddd08310040e2aa62dbdc0840015a0573746166661a2912036661721a056661722d3220042900401421a9203009310040e2aa62dbdc0840025a0573746166662a4c1209636f72726563746564180120012801392bee0d447f5fdf08423008011a130a0a6465706172746d656e74120553616c65731a170a0b646973706c61794e616d6512085a6fc3ab20e4be8b3a17120366617218042100401421a92030092a057374616666');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (6, false, '000123', 2, 639334672329749782, 'entry', 4054, '\x0a06303030313233117bf8cd447f5fdf08197bf8cd447f5fdf08229c0109461034821cd55433120c726f6f74406578616d706c651a82011227696d706f72743a68723a313a7570646174652d323032352d30332d32305430303a30303a30305a1a22313a7570646174652d323032352d30332d32305430303a30303a30305a4068722e3120032900c069284267dd083100c069284267dd08400152150a0a6465706172746d656e74120746696e616e63655a0468723a3160012a321206303030313233180220032801397bf8cd447f5fdf08421908011a150a0a6465706172746d656e74120746696e616e6365');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (7, false, 'held', 2, 639334672332164285, 'entry', 4054, '\x0a0468656c64112a8bf2447f5fdf08192a8bf2447f5fdf0822880109ed9b807a792e0d3c12067465737465721a7512196474723a686f6c642d336330643265373937613830396265641a196474723a686f6c642d336330643265373937613830396265642007292a8bf2447f5fdf08312a8bf2447f5fdf083801400152170a06726561736f6e120d61206c6f7374206c6170746f705a0c6474723a6f70657261746f722a30120468656c64180220022801392a8bf2447f5fdf084219080110011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (8, false, 'pending', 1, 639334672332407600, 'entry', 4054, '\x0a0770656e64696e671114b8f6447f5fdf081914b8f6447f5fdf08224c0904ebe94e2fb0ad0d12067465737465721a391204686972651a06686972652d312001290040313cf729dd08310040e2aa62dbdc08400152130a0a6465706172746d656e74120553616c65732a31120770656e64696e671801200128013914b8f6447f5fdf08421708011a130a0a6465706172746d656e74120553616c6573');
INSERT INTO public.dtr_journal OVERRIDING SYSTEM VALUE VALUES (9, false, 'overdue', 1, 639334672332443896, 'entry', 4054, '\x0a076f766572647565111dd2f6447f5fdf08191dd2f6447f5fdf0822720904ebe94e2fb0ad0d12067465737465721a391204686972651a06686972652d312001290040313cf729dd08310040e2aa62dbdc08400152130a0a6465706172746d656e74120553616c65731a241204657869741a06657869742d31200429ca7fe64d7f5fdf08310040e2aa62dbdc0840012a3112076f766572647565180120012801391dd2f6447f5fdf08421708011a130a0a6465706172746d656e74120553616c65733a11120465786974180421ca7fe64d7f5fdf08');
INSERT INTO public.dtr_meta VALUES ('format', '1');
INSERT INTO public.dtr_meta VALUES ('id', '08c7a5248b8d4113ac962b3edac9dc70');
INSERT INTO public.dtr_meta VALUES ('last-cursor', '8');
INSERT INTO public.dtr_outbox VALUES ('tickets', 'overdue', 0, 1, 3, 639334672332411421, 639334672359717171, 2, 'the webhook was answered with 500', 0, 0, 0);
INSERT INTO public.dtr_outbox VALUES ('tickets', 'held', 1, 2, 1, 639334672332131114, 639334672361477492, 2, 'the webhook was answered with 500', 0, 0, 0);
INSERT INTO public.dtr_outbox VALUES ('directory', 'pending', 0, 1, 3, 639334672332404756, 639334672359964366, 2, 'a GET was answered with 500', 0, 0, 639334672942870703);
INSERT INTO public.dtr_outbox VALUES ('directory', 'overdue', 0, 1, 3, 639334672332411421, 639334672361223684, 2, 'a GET was answered with 500', 0, 0, 639334672942870703);
INSERT INTO public.dtr_outbox VALUES ('directory', 'held', 1, 2, 1, 639334672332131114, 639334672359486171, 2, 'a GET was answered with 500', 0, 0, 639334672942870703);
INSERT INTO public.dtr_outbox VALUES ('tickets', 'pending', 0, 1, 3, 639334672332404756, 639334672361336409, 2, 'the webhook was answered with 500', 0, 0, 0);
INSERT INTO public.dtr_schedule VALUES ('000123', 'import:hr:1:end', 4, 662065056000000000, 'hr:1', 2, 0);
INSERT INTO public.dtr_schedule VALUES ('corrected', 'far', 4, 662065056000000000, 'staff', 0, 0);
INSERT INTO public.dtr_schedule VALUES ('overdue', 'exit', 4, 639334672482336714, '', 0, 0);
INSERT INTO public.dtr_sources VALUES ('hr', 0, 638780256000000000, 8920855495659711578, 1, 639334672329887951, 2, 0);
INSERT INTO public.dtr_subjects VALUES ('000124', 639334672310471417, 1, 3, 0, '
department=legal
');
INSERT INTO public.dtr_subjects VALUES ('corrected', 639334672317148715, 1, 1, 0, '
department=sales
displayname=zoë 例
');
INSERT INTO public.dtr_subjects VALUES ('000123', 639334672329734267, 2, 1, 0, '
department=finance
');
INSERT INTO public.dtr_subjects VALUES ('held', 639334672332131114, 2, 1, 1, '
department=sales
');
INSERT INTO public.dtr_subjects VALUES ('pending', 639334672332404756, 1, 1, 0, '
department=sales
');
INSERT INTO public.dtr_subjects VALUES ('overdue', 639334672332411421, 1, 1, 0, '
department=sales
');
INSERT INTO public.dtr_targets VALUES ('tickets', 'fbee95a071e3534dcd6c23294d8697fb68fb0e088604d34e2a3c73bd1b080d83', 8, 0, NULL, 0, NULL, NULL);
INSERT INTO public.dtr_targets VALUES ('directory', 'ea1946ac2850ace37ae582ddb3a7558140edf1e8caa38499ef2347883c4f71ea', 8, 0, NULL, 0, NULL, NULL);
SELECT pg_catalog.setval('public.dtr_journal_ordering_seq', 9, true);
ALTER TABLE ONLY public.dtr_accounts
    ADD CONSTRAINT dtr_accounts_pkey PRIMARY KEY (target, subject);
ALTER TABLE ONLY public.dtr_accounts
    ADD CONSTRAINT dtr_accounts_target_account_key UNIQUE (target, account);
ALTER TABLE ONLY public.dtr_changes
    ADD CONSTRAINT dtr_changes_pkey PRIMARY KEY (cursor);
ALTER TABLE ONLY public.dtr_changes
    ADD CONSTRAINT dtr_changes_subject_version_key UNIQUE (subject, version);
ALTER TABLE ONLY public.dtr_deliveries
    ADD CONSTRAINT dtr_deliveries_pkey PRIMARY KEY (subject, target, version, settled_at);
ALTER TABLE ONLY public.dtr_drift
    ADD CONSTRAINT dtr_drift_pkey PRIMARY KEY (target, subject);
ALTER TABLE ONLY public.dtr_journal
    ADD CONSTRAINT dtr_journal_persistence_id_sequence_number_key UNIQUE (persistence_id, sequence_number);
ALTER TABLE ONLY public.dtr_journal
    ADD CONSTRAINT dtr_journal_pkey PRIMARY KEY (ordering);
ALTER TABLE ONLY public.dtr_members
    ADD CONSTRAINT dtr_members_pkey PRIMARY KEY (incarnation);
ALTER TABLE ONLY public.dtr_meta
    ADD CONSTRAINT dtr_meta_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.dtr_outbox
    ADD CONSTRAINT dtr_outbox_pkey PRIMARY KEY (target, subject);
ALTER TABLE ONLY public.dtr_pending
    ADD CONSTRAINT dtr_pending_pkey PRIMARY KEY (ordering);
ALTER TABLE ONLY public.dtr_schedule
    ADD CONSTRAINT dtr_schedule_pkey PRIMARY KEY (subject, fact_id);
ALTER TABLE ONLY public.dtr_sources
    ADD CONSTRAINT dtr_sources_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.dtr_subjects
    ADD CONSTRAINT dtr_subjects_pkey PRIMARY KEY (subject);
ALTER TABLE ONLY public.dtr_targets
    ADD CONSTRAINT dtr_targets_pkey PRIMARY KEY (name);
CREATE INDEX dtr_outbox_due ON public.dtr_outbox USING btree (target, lane, retry_at);
CREATE INDEX dtr_schedule_due ON public.dtr_schedule USING btree (effective_at, subject);
CREATE TRIGGER dtr_note_pending AFTER INSERT ON public.dtr_journal REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.dtr_note_pending();
