-- Times are milliseconds since 1970 on the database's clock. A flag is 0 or 1.

CREATE TABLE queues (
    name {text} PRIMARY KEY,
    held BIGINT NOT NULL,
    sequence {text} NOT NULL,
    definition {text} NOT NULL,
    created_at BIGINT NOT NULL
);
INSERT INTO queues (name, held, sequence, definition, created_at) VALUES ('QPRINT', 0, 'fifo', '{}', {now});

CREATE TABLE jobs (
    id {serial},
    name {text} NOT NULL,
    owner {text} NOT NULL,
    held BIGINT NOT NULL,
    files_made BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    changed_at BIGINT NOT NULL,
    ended_at BIGINT
);
CREATE UNIQUE INDEX jobs_running ON jobs (owner, name) WHERE ended_at IS NULL;
CREATE INDEX jobs_by_name ON jobs (name, id);
CREATE INDEX jobs_by_owner ON jobs (owner, id);

CREATE TABLE spooled_files (
    id {serial},
    name {text} NOT NULL,
    owner {text} NOT NULL,
    queue {text} NOT NULL REFERENCES queues (name),
    status {text} NOT NULL,
    reason {text} NOT NULL,
    open BIGINT NOT NULL,
    -- Printing order is by band (with a writer, ready, deferred, the rest), priority, place and id.
    band BIGINT NOT NULL,
    priority BIGINT NOT NULL,
    place BIGINT NOT NULL,
    -- What stands between the file and "ready", besides being open.
    own_hold BIGINT NOT NULL,
    job_held BIGINT NOT NULL,
    job_running BIGINT NOT NULL,
    job_id BIGINT REFERENCES jobs (id),
    job {text},
    number BIGINT NOT NULL,
    content {text} NOT NULL,
    data_stream {text} NOT NULL,
    pages BIGINT NOT NULL,
    bytes BIGINT NOT NULL,
    copies BIGINT NOT NULL,
    copies_left BIGINT NOT NULL,
    first_page BIGINT NOT NULL,
    last_page BIGINT,
    restart_page BIGINT,
    pages_sent BIGINT NOT NULL,
    writer {text},
    form_type {text} NOT NULL,
    file_separators BIGINT NOT NULL,
    schedule {text} NOT NULL,
    save BIGINT NOT NULL,
    user_data {text} NOT NULL,
    user_defined_data {text} NOT NULL,
    printer_file {text},
    attributes {text} NOT NULL,
    warnings {text} NOT NULL,
    created_at BIGINT NOT NULL,
    changed_at BIGINT NOT NULL,
    expires_at BIGINT
);
CREATE INDEX spooled_files_in_order ON spooled_files (queue, band, priority, place, id);
CREATE INDEX spooled_files_in_order_by_owner ON spooled_files (owner, queue, band, priority, place, id);
CREATE INDEX spooled_files_by_queue ON spooled_files (queue, id);
CREATE INDEX spooled_files_by_owner ON spooled_files (owner, id);
CREATE INDEX spooled_files_open ON spooled_files (owner) WHERE open = 1;
CREATE INDEX spooled_files_by_status ON spooled_files (status, id);
CREATE INDEX spooled_files_by_job ON spooled_files (job_id) WHERE job_id IS NOT NULL;
CREATE INDEX spooled_files_by_expiry ON spooled_files (expires_at) WHERE expires_at IS NOT NULL;

-- The totals of spooled_files, which every transaction that changes it keeps up.
CREATE TABLE tallies (
    queue {text} NOT NULL,
    owner {text} NOT NULL,
    status {text} NOT NULL,
    files BIGINT NOT NULL,
    pages BIGINT NOT NULL,
    PRIMARY KEY (queue, owner, status)
);

-- What a program needs in order to go on writing a file, on any node.
CREATE TABLE open_files (
    spooled_file BIGINT PRIMARY KEY REFERENCES spooled_files (id) ON DELETE CASCADE,
    calls BIGINT NOT NULL,
    -- This and the state are null once the file is closed.
    written_at BIGINT,
    progress {text} NOT NULL,
    setting {text} NOT NULL,
    state BYTEA
);
CREATE INDEX open_files_by_time ON open_files (written_at) WHERE written_at IS NOT NULL;

-- The calls on an open file that had a sequence number, each with its answer.
CREATE TABLE open_file_calls (
    spooled_file BIGINT NOT NULL REFERENCES spooled_files (id) ON DELETE CASCADE,
    sequence BIGINT NOT NULL,
    fingerprint {text} NOT NULL,
    progress {text} NOT NULL,
    PRIMARY KEY (spooled_file, sequence)
);

-- A file's pages, a few to a chunk. For PCL or PDF kept as it came, first_page counts the chunks.
CREATE TABLE chunks (
    content {text} NOT NULL,
    first_page BIGINT NOT NULL,
    data BYTEA NOT NULL,
    PRIMARY KEY (content, first_page)
);

-- Content that no file has: an upload in progress, or what a deleted file left. It is swept after keep_until.
CREATE TABLE loose_contents (
    content {text} PRIMARY KEY,
    keep_until BIGINT NOT NULL
);

-- Images, forms, fonts and sources, each stored once under its SHA-256, for as long as something holds it.
CREATE TABLE blobs (
    digest {text} PRIMARY KEY,
    data BYTEA NOT NULL
);
CREATE TABLE blob_holds (
    holder {text} NOT NULL,
    digest {text} NOT NULL REFERENCES blobs (digest),
    name {text} NOT NULL,
    PRIMARY KEY (holder, digest)
);
CREATE INDEX blob_holds_by_digest ON blob_holds (digest);

CREATE TABLE printer_files (
    name {text} NOT NULL,
    library {text} NOT NULL,
    version {text} NOT NULL,
    users {text} NOT NULL,
    definition {text} NOT NULL,
    changed_by {text} NOT NULL,
    changed_at BIGINT NOT NULL,
    PRIMARY KEY (name, library)
);

CREATE TABLE resources (
    library {text} NOT NULL,
    name {text} NOT NULL,
    digest {text} NOT NULL,
    bytes BIGINT NOT NULL,
    users {text} NOT NULL,
    changed_by {text} NOT NULL,
    changed_at BIGINT NOT NULL,
    PRIMARY KEY (name, library)
);

-- The event stream, which is also each file's history.
CREATE TABLE events (
    id {serial},
    at BIGINT NOT NULL,
    topic {text} NOT NULL,
    action {text} NOT NULL,
    actor {text} NOT NULL,
    name {text} NOT NULL,
    owner {text},
    queue {text},
    spooled_file BIGINT,
    status {text},
    detail {text} NOT NULL
);
CREATE INDEX events_by_time ON events (at);
CREATE INDEX events_by_file ON events (spooled_file, id) WHERE spooled_file IS NOT NULL;

CREATE TABLE idempotency_keys (
    owner {text} NOT NULL,
    idempotency_key {text} NOT NULL,
    fingerprint {text} NOT NULL,
    reply {text} NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (owner, idempotency_key)
);
CREATE INDEX idempotency_keys_by_expiry ON idempotency_keys (expires_at);

-- Of every secret, only its SHA-256 is kept.
CREATE TABLE tokens (
    id {serial},
    digest {text} NOT NULL UNIQUE,
    owner {text} NOT NULL,
    role {text} NOT NULL,
    description {text} NOT NULL,
    from_environment BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT
);
CREATE TABLE sessions (
    digest {text} PRIMARY KEY,
    token BIGINT NOT NULL REFERENCES tokens (id) ON DELETE CASCADE,
    is_link BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sessions_by_token ON sessions (token);

-- `node` runs the writer for as long as it is in `nodes`. `lease` is new each time that a node takes it.
CREATE TABLE writers (
    name {text} PRIMARY KEY,
    queue {text} NOT NULL REFERENCES queues (name),
    definition {text} NOT NULL,
    state {text} NOT NULL,
    node {text},
    lease {text},
    created_at BIGINT NOT NULL
);
CREATE TABLE nodes (
    id {text} PRIMARY KEY,
    lease_until BIGINT NOT NULL
);

-- Which documents of a file that a writer splits have been sent.
CREATE TABLE split_progress (
    spooled_file BIGINT PRIMARY KEY REFERENCES spooled_files (id) ON DELETE CASCADE,
    progress {text} NOT NULL
);
