//! This node's part in running writers: showing that it is alive, and taking the writers that have no live node.
//!
//! On PostgreSQL a node has a row in `nodes`, whose lease it renews. Any node deletes a row that it has seen unchanged
//! for the length of a lease, and that frees the dead node's writers. It measures that on its own steady clock, so
//! setting the database's clock neither ends a lease nor lengthens one. SQLite has one node, so all others are dead.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use tokio::sync::watch;
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{sleep, timeout};

use super::WRITERS_SIGNAL;
use super::definition::WriterDevice;
use super::lease::{Lease, LeaseDeadline};
use super::row::WriterRow;
use super::runner::Runner;
use crate::access::SYSTEM;
use crate::store::{Transaction, sql};
use crate::{Error, Name, Result, Spooler};

/// How long a node may be silent before its writers are taken from it.
const LEASE_LENGTH: Duration = Duration::from_secs(18);

/// The time between renewals, and between looks for dead nodes.
const HEARTBEAT_PERIOD: Duration = Duration::from_secs(2);

/// How long a node must have been in touch with the database before it declares another dead. When the database
/// has been away every lease has run out, and live nodes need this time to renew theirs.
const RECONNECTION_GRACE: Duration = Duration::from_secs(8);

/// How long a node that is stopping waits for the database, to hand its writers over.
const HANDOVER_TIMEOUT: Duration = Duration::from_secs(2);

/// This node, for as long as it has one id. A node that was declared dead starts again under a new id.
struct Node {
    spooler: Spooler,
    id: String,
    deadline: watch::Sender<LeaseDeadline>,
    runners: JoinSet<()>,
    /// The runner of each lease.
    running: HashMap<String, AbortHandle>,
}

/// Runs writers until the service stops.
pub(crate) async fn run_writers(spooler: Spooler) {
    while !spooler.stopping().is_cancelled() {
        let id = format!("{}-{:08x}", std::process::id(), getrandom::u32().unwrap_or_default());
        let deadline = watch::Sender::new(spooler.database().is_shared().then(Instant::now));
        let heartbeat = Heartbeat { spooler: spooler.clone(), id: id.clone(), deadline: deadline.clone() };
        let mut node =
            Node { spooler: spooler.clone(), id, deadline, runners: JoinSet::new(), running: HashMap::new() };
        tracing::info!(node = node.id, "running writers");
        tokio::select! {
            () = node.serve() => {}
            () = heartbeat.run() => tracing::warn!(node = heartbeat.id, "this node was silent for too long, and has lost its writers"),
        }
        node.runners.shutdown().await;
        timeout(HANDOVER_TIMEOUT, node.leave()).await.ok();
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
                () = sleep(HEARTBEAT_PERIOD), if has_failed => {}
                Some(ended) = self.runners.join_next() => {
                    if let Err(error) = ended {
                        tracing::error!(%error, "a writer failed, and will be started again");
                        sleep(HEARTBEAT_PERIOD).await;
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
            nodes = rows.iter().map(|row| row.legible_text("id")).collect();
        }
        // A node takes no writer until its heartbeat has given it a row.
        if !nodes.contains(&self.id) {
            return Ok(());
        }
        let mut outcome = Ok(());
        for writer in writers.iter().filter(|writer| !writer.state.has_ended() || writer.must_be_stopped) {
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
                    Err(error @ Error::Unavailable(_)) => return Err(error),
                    // One writer that cannot be taken must not keep the others from running.
                    Err(error) => outcome = Err(error),
                }
            }
        }
        outcome
    }

    /// Takes a writer, unless another node has done so since it was seen with the lease `seen`.
    async fn take(&mut self, name: &Name, seen: Option<&String>) -> Result<()> {
        let mut transaction = self.spooler.database().begin().await?;
        let mut row = WriterRow::lock(&mut transaction, name).await?;
        if row.lease.as_ref() != seen || row.state.has_ended() {
            return transaction.confirm().await;
        }
        let device = WriterDevice::new(&row.definition, self.spooler.settings());
        // If the last node died while it was sending, the file may have printed, and is held.
        if row.state.sending || device.is_err() {
            row.abandon_file(&mut transaction, "was cut off").await?;
        }
        let token = format!("{:016x}", getrandom::u64().map_err(std::io::Error::other)?);
        if let Err(error) = &device {
            row.node = None;
            row.lease = None;
            row.state.reason = format!("a node cannot run it: {error}");
        } else {
            row.node = Some(self.id.clone());
            row.lease = Some(token.clone());
            transaction.emit(row.event("running", SYSTEM));
        }
        row.save(&mut transaction).await?;
        transaction.commit().await?;
        if let Ok(device) = device {
            let spooler = self.spooler.clone();
            let writer = name.clone();
            let deadline = self.deadline.subscribe();
            let runner = Runner::new(Lease { spooler, writer, token: token.clone(), deadline }, device);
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

/// Renews a node's lease, and removes the nodes whose leases have run out.
struct Heartbeat {
    spooler: Spooler,
    id: String,
    deadline: watch::Sender<LeaseDeadline>,
}

impl Heartbeat {
    /// Returns only if this node has been declared dead.
    async fn run(&self) {
        if !self.spooler.database().is_shared() {
            return std::future::pending().await;
        }
        let mut has_joined = false;
        let mut sightings = LeaseSightings::default();
        // When the present unbroken run of renewals began, and when its latest did.
        let mut contact: Option<(Instant, Instant)> = None;
        loop {
            // Read before the database reads its own clock, so that the deadline is never later than the end of the
            // lease.
            let asked = Instant::now();
            let since =
                contact.filter(|(_, last)| asked - *last < HEARTBEAT_PERIOD * 3).map_or(asked, |(since, _)| since);
            match self.renew(has_joined, asked - since >= RECONNECTION_GRACE, &mut sightings).await {
                Ok(false) => return,
                Ok(true) => {
                    self.deadline.send_replace(Some(asked + LEASE_LENGTH));
                    has_joined = true;
                    contact = Some((since, asked));
                }
                Err(error) => {
                    tracing::debug!(%error, "cannot renew this node's lease");
                    contact = None;
                }
            }
            sleep(if contact.is_some() { HEARTBEAT_PERIOD } else { HEARTBEAT_PERIOD / 4 }).await;
        }
    }

    /// Says whether this node still has its lease.
    async fn renew(&self, has_joined: bool, may_remove_dead: bool, sightings: &mut LeaseSightings) -> Result<bool> {
        let mut transaction = self.spooler.database().begin().await?;
        let renew = if has_joined {
            sql("UPDATE nodes SET lease_until = {now} + $2 WHERE id = $1")
        } else {
            sql("INSERT INTO nodes (id, lease_until) VALUES ($1, {now} + $2)
                 ON CONFLICT (id) DO UPDATE SET lease_until = excluded.lease_until")
        };
        if renew.bind(&self.id).bind(&LEASE_LENGTH).run(&mut transaction).await? == 0 {
            return Ok(false);
        }
        sightings.look(&mut transaction).await?;
        if !has_joined || (may_remove_dead && sightings.remove_dead(&mut transaction).await? > 0) {
            transaction.wake(WRITERS_SIGNAL);
        }
        transaction.commit().await.map(|()| true)
    }
}

/// When this node first saw each node's row as it is now. The key is the node's id and its `lease_until`, which every
/// renewal changes.
#[derive(Default)]
struct LeaseSightings(HashMap<(String, i64), Instant>);

impl LeaseSightings {
    async fn look(&mut self, transaction: &mut Transaction) -> Result<()> {
        let rows = sql("SELECT id, lease_until FROM nodes").all(transaction).await?;
        // This is after the renewals that the rows show, so no lease is taken to end before its node's deadline.
        let now = Instant::now();
        let earlier = std::mem::take(&mut self.0);
        for row in rows {
            let lease = (row.legible_text("id"), row.get("lease_until")?);
            let first_seen = earlier.get(&lease).copied().unwrap_or(now);
            self.0.insert(lease, first_seen);
        }
        Ok(())
    }

    /// Gives the number of nodes that it removed.
    async fn remove_dead(&self, transaction: &mut Transaction) -> Result<u64> {
        let mut removed = 0;
        for ((id, lease_until), _) in self.0.iter().filter(|(_, first_seen)| first_seen.elapsed() >= LEASE_LENGTH) {
            let delete = sql("DELETE FROM nodes
                 WHERE id IN (SELECT id FROM nodes WHERE id = $1 AND lease_until = $2 {skip_locked})");
            removed += delete.bind(id).bind(lease_until).run(transaction).await?;
        }
        Ok(removed)
    }
}
