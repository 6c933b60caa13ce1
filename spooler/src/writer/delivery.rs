//! Making one document of a spooled file and handing it to the destination.

use std::sync::Arc;

use greenbar_delivery::{DeliveryFailure, DocumentLabels, DocumentSender, OutgoingDocument, document_channel};
use greenbar_page::{Duplex, Page, Setup};
use greenbar_render::{Format, RenderOptions};
use tokio::task::spawn_blocking;
use tokio_util::sync::CancellationToken;

use super::definition::Device;
use super::document::{Rendered, Rendering, Source, failure};
use super::flight::Flight;
use super::lease::Lease;
use super::parts::{Division, Part, SplitProgress};
use super::row::copy_number;
use super::runner::Alarm;
use super::separator::separators;
use super::step::Task;
use crate::{DataStream, LargeRequestPermit, Result, SpooledFileContent};

/// What became of one document.
pub(super) enum Outcome {
    /// The destination has it. It may end before the file does.
    Sent(Rendered),
    /// The copy has no pages, or no parts, left to send.
    NothingLeft,
    Failed(DeliveryFailure),
    /// The writer was told to stop before anything went out.
    Withdrawn,
    /// The writer was told to stop, and the printer has only the start of the document.
    CutShort,
}

pub(super) struct Report {
    pub outcome: Outcome,
    /// Whether the destination got as far as being sent something.
    pub was_committed: bool,
    pub pages_sent: u64,
    /// Which document of a split file it was, in words for an operator.
    pub part: Option<String>,
    /// For a split file, its progress before this document, and its number of parts.
    pub split: Option<(SplitProgress, usize)>,
}

struct Delivery<'a> {
    device: &'a Device,
    task: &'a Task,
    flight: &'a Flight<'a>,
    lease: &'a Lease,
    given_up: CancellationToken,
    split: Option<(SplitProgress, usize)>,
}

/// Sends the task's document, unless someone stops it. `division` keeps a split file's parts for its next task.
pub(super) async fn deliver(
    lease: &Lease,
    device: &Device,
    task: &Task,
    division: &mut Option<Arc<Division>>,
    alarm: Alarm,
) -> Report {
    let flight = Flight::new(lease, task);
    let given_up = CancellationToken::new();
    let _stops_reading = given_up.clone().drop_guard();
    let mut delivery = Delivery { device, task, flight: &flight, lease, given_up, split: None };
    let outcome = tokio::select! {
        biased;
        outcome = lease.guard(delivery.send(division)) => outcome.unwrap_or_else(|failure| flight.failed(failure)),
        () = flight.oversee(alarm) => flight.stopped(device.takes_pages() && task.file.data_stream == DataStream::Pages),
    };
    let (was_committed, pages_sent) = (flight.is_committed(), flight.pages_sent());
    Report { outcome, was_committed, pages_sent, part: flight.part(), split: delivery.split }
}

impl Delivery<'_> {
    async fn send(&mut self, division: &mut Option<Arc<Division>>) -> Result<Outcome, DeliveryFailure> {
        let task = self.task;
        match task.file.data_stream {
            DataStream::Pcl => return self.send_as_it_came(Format::Pcl).await,
            DataStream::Pdf => return self.send_as_it_came(Format::Pdf).await,
            DataStream::Pages => {}
        }
        let (first, last) = (task.first_page(), task.last_page());
        if first > last && last > 0 && !task.is_continuation() {
            return Err(DeliveryFailure::BadDocument(format!(
                "it is to start at page {first}, but ends with page {last}"
            )));
        }
        let part = match &task.progress {
            _ if first > last => None,
            Some(progress) => self.next_part(progress.clone(), division).await?,
            None => Some(Part::whole(first..=last)),
        };
        let Some(part) = part.map(Arc::new) else { return Ok(Outcome::NothingLeft) };

        let mut labels = self.labels(part.first_page());
        let (surveyed, key) = (part.clone(), self.device.definition.split_by.clone());
        let all_pages = self.device.destination.is_addressed_by_fields();
        let survey = move |source: &mut Source| {
            source.survey(&surveyed, key.as_deref(), all_pages, &mut labels).map(|setup| (setup, labels))
        };
        let (setup, labels) = self.read(survey).await?;
        let mut rendering = self.rendering(self.device.format, self.separators(&labels, setup));
        rendering.stop = self.device.takes_pages().then(|| self.flight.page_stop());
        let render = move |source: &mut Source, sender: &mut DocumentSender| source.render(&part, rendering, sender);
        self.hand_over(labels, self.device.format, Some(setup.sheet.duplex), render).await.map(Outcome::Sent)
    }

    async fn next_part(
        &mut self,
        mut progress: SplitProgress,
        known: &mut Option<Arc<Division>>,
    ) -> Result<Option<Part>, DeliveryFailure> {
        let (file, last_page) = (&self.task.file, self.task.last_page());
        let division = match known.take().filter(|division| division.is_for(file.id, &progress)) {
            Some(division) => division,
            None => {
                let empty = Division::new(file.id, &progress);
                Arc::new(self.read(move |source| source.divide(empty, last_page)).await?)
            }
        };
        let division = known.insert(division);
        if let Some(page) = file.restart_page {
            progress.restart(division, page);
        }
        let parts = division.parts.len();
        let part = progress.current(parts).and_then(|index| Some((index, division.parts.get(index)?)));
        self.split = Some((progress, parts));
        Ok(part.map(|(index, part)| {
            self.flight.name_part(format!("document {} of {parts}, from page {}", index + 1, part.first_page()));
            part.clone()
        }))
    }

    /// Passes on PCL or a PDF unchanged.
    async fn send_as_it_came(&self, format: Format) -> Result<Outcome, DeliveryFailure> {
        let (Task { file, allow_raw, .. }, device) = (self.task, self.device);
        let refuse =
            |why: &str| Err(DeliveryFailure::BadDocument(format!("it is kept as the {format} that it came as, {why}")));
        if self.task.first_page() > 1 || file.last_page.is_some() || device.definition.split_by.is_some() {
            return refuse("so it cannot be split, or printed in part");
        }
        let labels = self.labels(1);
        if device.destination.capabilities().is_printer {
            // To a printer that does not speak PDF, a PDF's bytes are commands like any others.
            let is_harmless = format == Format::Pdf && device.format == Format::Pdf;
            if !allow_raw && (!is_harmless || self.read(|source| source.leaves_its_language()).await?) {
                return refuse(&format!("and queue {} lets no raw commands reach a printer (`allow_raw`)", file.queue));
            }
            let rendering = self.rendering(format, self.separators(&labels, Setup::default()));
            if !rendering.separators.is_empty() {
                let render = move |source: &mut Source, sender: &mut DocumentSender| {
                    source.render(&Part::default(), rendering, sender)
                };
                self.hand_over(labels.clone(), format, None, render).await?;
            }
        }
        let copy =
            |source: &mut Source, sender: &mut DocumentSender| source.content.raw(sender).map(|()| Rendered::default());
        self.hand_over(labels, format, None, copy).await.map(Outcome::Sent)
    }

    /// Sends what `make` writes, as it writes it.
    async fn hand_over(
        &self,
        labels: DocumentLabels,
        format: Format,
        duplex: Option<Duplex>,
        make: impl FnOnce(&mut Source, &mut DocumentSender) -> Result<Rendered> + Send + 'static,
    ) -> Result<Rendered, DeliveryFailure> {
        let (mut sender, content) = document_channel(self.lease.spooler.settings().scratch.clone());
        let (mut source, is_rendered) = (self.source(), self.flight.rendered_flag());
        let maker = spawn_blocking(move || {
            let made = make(&mut source, &mut sender).map_err(failure);
            is_rendered.store(made.is_ok(), std::sync::atomic::Ordering::Relaxed);
            sender.end(made.as_ref().map(drop).map_err(DeliveryFailure::clone));
            made
        });
        let outgoing = OutgoingDocument {
            labels,
            media_type: format.media_type(),
            extension: format.extension(),
            duplex,
            content,
        };
        self.device.destination.send(outgoing, self.flight).await?;
        let mut rendered = maker.await.map_err(|error| failure(error.into()))??;
        rendered.warnings.extend(self.flight.destination_remark());
        Ok(rendered)
    }

    async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Source) -> Result<T> + Send + 'static,
    ) -> Result<T, DeliveryFailure> {
        let mut source = self.source();
        spawn_blocking(move || work(&mut source)).await.unwrap_or_else(|error| Err(error.into())).map_err(failure)
    }

    fn source(&self) -> Source {
        let content = SpooledFileContent::new(
            &self.lease.spooler,
            self.task.file.clone(),
            LargeRequestPermit::outside_the_limit(),
        );
        Source { content, given_up: self.given_up.clone() }
    }

    fn rendering(&self, format: Format, separators: Vec<Page>) -> Rendering {
        let options = RenderOptions {
            paper: self.device.paper,
            title: Some(self.task.file.name.to_string()),
            printer_data: self.task.allow_raw,
            ..RenderOptions::default()
        };
        Rendering { format, options, separators, stop: None }
    }

    fn separators(&self, labels: &DocumentLabels, like: Setup) -> Vec<Page> {
        let now = self.lease.spooler.settings().time_zone.to_datetime(jiff::Timestamp::now());
        separators(self.task, labels, &now.strftime("%Y-%m-%d %H:%M:%S").to_string(), like)
    }

    fn labels(&self, page: u64) -> DocumentLabels {
        let file = &self.task.file;
        let created = self.lease.spooler.settings().time_zone.to_datetime(file.created_at);
        DocumentLabels {
            id: file.id.to_string(),
            name: file.name.to_string(),
            number: file.number.to_string(),
            job: file.job.as_deref().unwrap_or_default().to_owned(),
            owner: file.owner.to_string(),
            queue: file.queue.to_string(),
            writer: self.lease.writer.to_string(),
            form_type: file.form_type.clone(),
            user_data: file.user_data.clone(),
            user_defined_data: file.user_defined_data.clone(),
            date: created.date().to_string(),
            time: created.strftime("%H%M%S").to_string(),
            copy: copy_number(file).to_string(),
            page: page.to_string(),
            ..DocumentLabels::default()
        }
    }
}
