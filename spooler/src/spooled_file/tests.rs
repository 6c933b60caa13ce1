use super::*;
use crate::testing::{self, admin, name};
use crate::{Paging, QueueDefinition, Sequence, Spooler};

/// What each action makes of a file in each status, in the order of [`Status::ALL`]. `no` is a refusal.
#[rustfmt::skip]
const TRANSITIONS: &[(FileAction, &str)] = &[
    //                    open    closed  ready    held   deferred  writing  message  saved
    (FileAction::Close,      "ready   closed  ready    held   deferred  writing  message  saved"),
    (FileAction::Hold,       "held    held    held     held   held      held     held     no"),
    (FileAction::Release,    "open    closed  ready    ready  deferred  writing  message  ready"),
    (FileAction::HoldJob,    "held    held    held     held   held      held     held     saved"),
    (FileAction::ReleaseJob, "open    closed  ready    held   deferred  writing  message  saved"),
    (FileAction::EndJob,     "open    ready   ready    held   deferred  writing  message  saved"),
    (FileAction::Take,       "no      no      writing  no     no        no       no       no"),
    (FileAction::Ask,        "no      no      no       no     no        message  no       no"),
    (FileAction::Answer,     "no      no      no       no     no        no       writing  no"),
    (FileAction::PutBack,    "no      no      no       no     no        ready    ready    no"),
    (FileAction::Printed,    "no      no      no       no     no        gone     no       no"),
    (FileAction::Defer,      "no      no      deferred no     no        no       no       no"),
    (FileAction::Undefer,    "no      no      no       no     ready     no       no       no"),
    (FileAction::Delete,     "gone    gone    gone     gone   gone      gone     gone     gone"),
];

fn put_in(status: Status, file: &mut SpooledFile) {
    file.status = status;
    file.open = status == Status::Open;
    file.hidden.own_hold = status == Status::Held;
    file.hidden.job_running = true;
    file.writer = status.is_with_writer().then(|| name("PRT01"));
    if status == Status::Closed {
        file.schedule = Schedule::JobEnd;
    }
}

async fn apply(spooler: &Spooler, id: Id, action: FileAction) -> Result<()> {
    let mut transaction = spooler.database().begin().await?;
    let mut file = SpooledFile::lock(&mut transaction, id).await?;
    transition(&mut transaction, &mut file, action, "TESTER", "a test").await?;
    transaction.commit().await
}

#[tokio::test]
async fn every_pair_of_status_and_action_has_its_outcome_and_its_event() {
    let spooler = testing::open().await;
    for (action, outcomes) in TRANSITIONS {
        assert_eq!(outcomes.split_whitespace().count(), Status::ALL.len());
        for (&from, expected) in Status::ALL.iter().zip(outcomes.split_whitespace()) {
            let id = spooler.spool(1, |file| put_in(from, file)).await.id;
            let outcome = apply(&spooler, id, *action).await;
            let after = spooler.files().get(&admin(), id).await;
            let found = match (&outcome, &after) {
                (Ok(()), Ok(file)) => file.status.as_str(),
                (Ok(()), Err(Error::NotFound(_))) => "gone",
                (Err(Error::Conflict(_)), Ok(file)) if file.status == from => "no",
                other => panic!("{action:?} on {from}: {other:?}"),
            };
            assert_eq!(found, expected, "{action:?} on {from}");
            if let Ok(file) = &after {
                assert!(!file.reason.is_empty(), "{action:?} on {from} leaves no reason");
                assert!(file.writer.is_none() || file.status.is_with_writer(), "{action:?} on {from} keeps its writer");
            }
            if found != "no" && found != from.as_str() {
                let last = spooler.events().history(&admin(), id, &Paging::MOST).await.unwrap().items.pop().unwrap();
                assert_eq!((last.user.as_str(), last.status.as_deref().unwrap_or("gone")), ("TESTER", expected));
            }
        }
    }
    let read_from_files = FileFilter { name: Some("*".to_owned()), ..FileFilter::default() };
    let counts = spooler.files().counts(&admin(), &read_from_files).await.unwrap();
    assert_eq!(counts.len(), Status::ALL.len());
    assert_eq!(
        spooler.files().counts(&admin(), &FileFilter::default()).await.unwrap(),
        counts,
        "the totals have kept up"
    );
}

#[tokio::test]
async fn a_printed_file_with_save_is_kept_and_prints_once_more_on_release() {
    let spooler = testing::open().await;
    let id = spooler
        .spool(1, |file| {
            file.save = true;
            file.copies = 3;
            file.copies_left = 3;
        })
        .await
        .id;
    for action in [FileAction::Take, FileAction::Printed] {
        apply(&spooler, id, action).await.unwrap();
    }
    assert_eq!(spooler.files().get(&admin(), id).await.unwrap().status, Status::Saved);
    let file = spooler.files().release(&admin(), id).await.unwrap();
    assert_eq!((file.status, file.copies_left), (Status::Ready, 1));
}

#[tokio::test]
async fn a_file_that_is_printing_takes_only_copies_restart_and_save() {
    let spooler = testing::open().await;
    let id = spooler.spool(5, |file| put_in(Status::Writing, file)).await.id;
    let allowed = Change { copies: Some(2), save: Some(true), restart_page: Some(Some(3)), ..Change::default() };
    let mixed = Change { priority: Some(1), ..allowed.clone() };
    assert!(matches!(spooler.files().change(&admin(), id, &mixed).await, Err(Error::Conflict(_))));
    assert_eq!(spooler.files().get(&admin(), id).await.unwrap().copies, 1);
    let file = spooler.files().change(&admin(), id, &allowed).await.unwrap();
    assert_eq!((file.copies_left, file.save, file.restart_page), (2, true, Some(3)));
}

#[tokio::test]
async fn a_file_that_its_writer_puts_back_keeps_its_place() {
    let spooler = testing::open().await;
    let definition = QueueDefinition { sequence: Sequence::Fifo, ..QueueDefinition::default() };
    spooler.queues().put(&admin(), &name("Q"), &definition).await.unwrap();
    let mut ids = Vec::new();
    for _ in 0..3 {
        ids.push(spooler.spool(1, |file| file.queue = name("Q")).await.id);
    }
    for action in [FileAction::Take, FileAction::PutBack, FileAction::Defer, FileAction::Undefer] {
        apply(&spooler, ids[0], action).await.unwrap();
    }
    let filter = FileFilter { queue: Some(name("Q")), ..FileFilter::default() };
    let files = spooler.files().list(&admin(), &filter, FileOrder::default(), &Paging::MOST).await.unwrap().items;
    assert_eq!(files.iter().map(|file| file.id).collect::<Vec<_>>(), ids);
}
