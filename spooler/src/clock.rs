//! Measuring time-outs on the database's clock, which may be set forward or back at any moment.
//!
//! Each node compares that clock with its own steady one. Time that the database's clock has skipped does not count
//! towards a time-out, and a time-out that the clock's going back would lengthen starts again.

use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};
use tokio::sync::Mutex;

use crate::limits::{LINK_LIFE, SESSION_LIFE, UPLOAD_TIMEOUT};
use crate::store::sql;
use crate::{Result, Spooler};

/// A smaller difference between the two clocks is drift, and not a jump.
const SMALLEST_JUMP: SignedDuration = SignedDuration::from_secs(2);

/// How many forward jumps are remembered.
const REMEMBERED_JUMPS: usize = 100;

/// What this node has seen of the database's clock.
#[derive(Default)]
pub(crate) struct ClockWatch(Mutex<ClockHistory>);

#[derive(Default)]
struct ClockHistory {
    last: Option<ClockReading>,
    /// When each forward jump was noticed, and its length.
    forward_jumps: Vec<(Instant, SignedDuration)>,
    /// The clock has gone back, and the stored time-outs have not yet been brought into line.
    has_gone_back: bool,
}

/// The database's time, which it read at some moment between `asked` and `answered`.
#[derive(Clone, Copy)]
struct ClockReading {
    time: Timestamp,
    asked: Instant,
    answered: Instant,
}

impl ClockHistory {
    fn add(&mut self, reading: ClockReading) {
        let Some(last) = self.last.replace(reading) else { return };
        let counted = reading.time.duration_since(last.time);
        let least_passed = SignedDuration::try_from(reading.asked - last.answered).unwrap_or_default();
        let most_passed = SignedDuration::try_from(reading.answered - last.asked).unwrap_or_default();
        if counted > most_passed + SMALLEST_JUMP {
            tracing::warn!(seconds = (counted - least_passed).as_secs(), "the clock has jumped forward");
            if self.forward_jumps.len() == REMEMBERED_JUMPS {
                self.forward_jumps.remove(0);
            }
            self.forward_jumps.push((reading.answered, counted - least_passed));
        } else if counted < least_passed - SMALLEST_JUMP {
            tracing::warn!(seconds = (least_passed - counted).as_secs(), "the clock has jumped back");
            self.has_gone_back = true;
        }
    }

    /// The time that the clock has skipped within the last `period`.
    fn skipped_within(&self, period: Duration) -> SignedDuration {
        self.forward_jumps.iter().filter(|(noticed, _)| noticed.elapsed() < period).map(|(_, length)| *length).sum()
    }
}

impl Spooler {
    /// The time by which to judge whether a time-out of this length has run out.
    pub(crate) async fn time_for(&self, timeout: Duration) -> Result<Timestamp> {
        let mut history = self.shared.clock.0.lock().await;
        let asked = Instant::now();
        let time = self.database().now().await?;
        history.add(ClockReading { time, asked, answered: Instant::now() });
        if history.has_gone_back {
            self.shorten_timeouts().await?;
            history.has_gone_back = false;
        }
        Ok(time.checked_sub(history.skipped_within(timeout)).unwrap_or_default().max(Timestamp::UNIX_EPOCH))
    }

    /// Leaves no time-out with more than its whole length to run.
    async fn shorten_timeouts(&self) -> Result<()> {
        let sessions = "UPDATE sessions SET expires_at = {now} + $1 WHERE expires_at > {now} + $1 AND is_link = $2";
        let mut transaction = self.database().begin().await?;
        for update in [
            sql("UPDATE open_files SET written_at = {now} WHERE written_at > {now}"),
            sql("UPDATE loose_contents SET keep_until = {now} + $1 WHERE keep_until > {now} + $1")
                .bind(&UPLOAD_TIMEOUT),
            sql(sessions).bind(&SESSION_LIFE).bind(&false),
            sql(sessions).bind(&LINK_LIFE).bind(&true),
        ] {
            update.run(&mut transaction).await?;
        }
        transaction.commit().await
    }
}
