-- The page's size, overflow line and CCSID. Rows from before this have null, and theirs are worked out when they are read.
ALTER TABLE spooled_files ADD COLUMN page_summary {text} NOT NULL DEFAULT 'null';
ALTER TABLE printer_files ADD COLUMN page_summary {text} NOT NULL DEFAULT 'null';
