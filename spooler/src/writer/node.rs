//! This node's part in running writers: showing that it is alive, and taking the writers that have no live node.
//!
//! On PostgreSQL a node has a row in `nodes`, whose lease it renews. Any node deletes a row whose lease has run out on
//! the database's clock, and that frees the dead node's writers. SQLite has one node, so all others are dead.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use tokio::sync::watch;
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{sleep, timeout};

use super::WRITERS_SIGNAL;
use super::definition::Device;
use super::lease::{Lease, Term};
use super::row::WriterRow;
use super::runner::Runner;
use crate::access::SYSTEM;
use crate::store::sql;
use crate::{Error, Name, Result, Spooler};

/// How long a node may be silent before its writers are taken from it.
const LEASE: Duration = Duration::from_secs(18);

/// The time between renewals, and between looks for dead nodes.
const BEAT: Duration = Duration::from_secs(2);

/// How long a node must have been in touch with the database before it gives another up for dead. When the database
/// has been away every lease has run out, and live nodes need this time to renew theirs.
const GRACE: Duration = Duration::from_secs(8);

/// How long a node that is stopping waits for the database, to hand its writers over.
const FAREWELL: Duration = Duration::from_secs(2);

/// One life of this node. A node that was given up for dead begins another, under another id.
struct Node {
    spooler: Spooler,
    id: String,
    term: watch::Sender<Term>,
    runners: JoinSet<()>,
    /// The runner of each lease.
    running: HashMap<String, AbortHandle>,
}

/// Runs writers until the service stops.
pub(crate) async fn run_writers(spooler: Spooler) {
    while !spooler.stopping().is_cancelled() {
        let id = format!("{}-{:08x}", std::process::id(), getrandom::u32().unwrap_or_default());
        let term = watch::Sender::new(spooler.database().is_shared().then(Instant::now));
        let heart = Heart { spooler: spooler.clone(), id: id.clone(), term: term.clone() };
        let mut node = Node { spooler: spooler.clone(), id, term, runners: JoinSet::new(), running: HashMap::new() };
        tracing::info!(node = node.id, "running writers");
        tokio::select! {
            () = node.serve() => {}
            () = heart.beat() => tracing::warn!(node = heart.id, "this node was silent for too long, and has lost its writers"),
        }
        node.runners.shutdown().await;
        timeout(FAREWELL, node.leave()).await.ok();
    }
}

impl Node {
    async fn serve(&mut self) {
        let mut changes = self.spooler.database().signals.queue(WRITERS_SIGNAL);
        let spooler = self.spooler.clone();
        while !spooler.stopping().is_cancelled() {
            changes.mark_unchanged();
            let outcome = tokio::select! {
                outcome = self.take_free_writers() => outcome,
                () = spooler.stopping().cancelled() => break,
            };
            let has_failed = outcome.inspect_err(|error| tracing::debug!(%error, "cannot look for writers")).is_err();
            tokio::select! {
                _ = changes.changed() => {}
                () = sleep(BEAT), if has_failed => {}
                Some(ended) = self.runners.join_next() => {
                    if let Err(error) = ended {
                        tracing::error!(%error, "a writer failed, and will be started again");
                        sleep(BEAT).await;
                    }
                }
                () = spooler.stopping().cancelled() => {}
            }
        }
        while self.runners.join_next().await.is_some() {}
    }

    async fn take_free_writers(&mut self) -> Result<()> {
        self.running.retain(|_, runner| !runner.is_finished());
        // The nodes are read last, so that none that has a writer in this list is missed.
        let writers = WriterRow::load_all(self.spooler.database()).await?;
        let mut nodes = vec![self.id.clone()];
        if self.spooler.database().is_shared() {
            let rows = sql("SELECT id FROM nodes").all(self.spooler.database()).await?;
            nodes = rows.iter().map(|row| row.get("id")).collect::<Result<_>>()?;
        }
        if !nodes.contains(&self.id) {
            return Ok(());
        }
        for writer in writers.iter().filter(|writer| !writer.state.is_over()) {
            let is_free = match &writer.node {
                Some(node) if *node == self.id => {
                    !writer.lease.as_ref().is_some_and(|own| self.running.contains_key(own))
                }
                Some(node) => !nodes.contains(node),
                None => true,
            };
            if is_free {
                match self.take(&writer.name, writer.lease.as_ref()).await {
                    Ok(()) | Err(Error::NotFound(_)) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    /// Takes a writer, unless another node has done so since it was seen with the lease `seen`.
    async fn take(&mut self, name: &Name, seen: Option<&String>) -> Result<()> {
        let mut transaction = self.spooler.database().begin().await?;
        let mut row = WriterRow::lock(&mut transaction, name).await?;
        if row.lease.as_ref() != seen {
            return transaction.confirm().await;
        }
        let device = Device::new(&row.definition, self.spooler.settings());
        if row.state.sending || device.is_err() {
            row.abandon_file(&mut transaction, "was cut off").await?;
        }
        let token = format!("{:016x}", getrandom::u64().map_err(std::io::Error::other)?);
        if let Err(error) = &device {
            (row.node, row.lease) = (None, None);
            row.state.reason = format!("a node cannot run it: {error}");
        } else {
            (row.node, row.lease) = (Some(self.id.clone()), Some(token.clone()));
            transaction.emit(row.event("running", SYSTEM));
        }
        row.save(&mut transaction).await?;
        transaction.commit().await?;
        if let Ok(device) = device {
            let (spooler, writer, term) = (self.spooler.clone(), name.clone(), self.term.subscribe());
            let runner = Runner::new(Lease { spooler, writer, token: token.clone(), term }, device);
            self.running.insert(token, self.runners.spawn(runner.run()));
        }
        Ok(())
    }

    /// Lets other nodes have this one's writers at once.
    async fn leave(&self) -> Result<()> {
        let mut transaction = self.spooler.database().begin().await?;
        sql("DELETE FROM nodes WHERE id = $1").bind(&self.id).run(&mut transaction).await?;
        transaction.wake(WRITERS_SIGNAL);
        transaction.commit().await
    }
}

/// What keeps a node's lease.
struct Heart {
    spooler: Spooler,
    id: String,
    term: watch::Sender<Term>,
}

impl Heart {
    /// Returns only if this node has been given up for dead.
    async fn beat(&self) {
        if !self.spooler.database().is_shared() {
            return std::future::pending().await;
        }
        let mut has_joined = false;
        // When the present unbroken run of renewals began, and when its latest did.
        let mut contact: Option<(Instant, Instant)> = None;
        loop {
            // Read before the database reads its own clock, so that the term never ends after the lease.
            let asked = Instant::now();
            let since = contact.filter(|(_, last)| asked - *last < BEAT * 3).map_or(asked, |(since, _)| since);
            match self.renew(has_joined, asked - since >= GRACE).await {
                Ok(false) => return,
                Ok(true) => {
                    self.term.send_replace(Some(asked + LEASE));
                    (has_joined, contact) = (true, Some((since, asked)));
                }
                Err(error) => {
                    tracing::debug!(%error, "cannot renew this node's lease");
                    contact = None;
                }
            }
            sleep(if contact.is_some() { BEAT } else { BEAT / 4 }).await;
        }
    }

    /// Says whether this node still has its lease.
    async fn renew(&self, has_joined: bool, may_bury: bool) -> Result<bool> {
        let mut transaction = self.spooler.database().begin().await?;
        let renew = if has_joined {
            sql("UPDATE nodes SET lease_until = {now} + $2 WHERE id = $1")
        } else {
            sql("INSERT INTO nodes (id, lease_until) VALUES ($1, {now} + $2)
                 ON CONFLICT (id) DO UPDATE SET lease_until = excluded.lease_until")
        };
        if renew.bind(&self.id).bind(&LEASE).run(&mut transaction).await? == 0 {
            return Ok(false);
        }
        let bury = sql("DELETE FROM nodes WHERE id IN (SELECT id FROM nodes WHERE lease_until < {now} {skip_locked})");
        if !has_joined || (may_bury && bury.run(&mut transaction).await? > 0) {
            transaction.wake(WRITERS_SIGNAL);
        }
        transaction.commit().await.map(|()| true)
    }
}
