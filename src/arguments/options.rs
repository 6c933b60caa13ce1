//! The options of a run as flags. They are made from the table of options, and none is declared here.

use std::ffi::OsString;
use std::marker::PhantomData;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint};
use greenbar_dds::{Attribute, Effect};
use greenbar_message::OptionName;
use greenbar_run::{OptionGroup, OptionShape, RunOption, Task, TypedOptions};

/// Says which options a command has.
pub trait Offer {
    /// Whether the command has this option.
    fn includes(option: &RunOption) -> bool;

    /// Whether a wrong value of this option is refused as wrong usage, before the command begins.
    fn checks(option: &RunOption) -> bool {
        // Attributes may be in a file, which is read later.
        option.shape != OptionShape::Attributes
    }
}

/// The options of `greenbar print`.
#[derive(Debug)]
pub struct ForPrint;

impl Offer for ForPrint {
    fn includes(option: &RunOption) -> bool {
        option.tasks.contains(&Task::Print)
    }
}

/// The options of `greenbar report`, which also lists database files.
#[derive(Debug)]
pub struct ForReport;

impl Offer for ForReport {
    fn includes(option: &RunOption) -> bool {
        option.tasks.contains(&Task::Report) || option.tasks.contains(&Task::List)
    }
}

/// The options of `greenbar convert`.
#[derive(Debug)]
pub struct ForConvert;

impl Offer for ForConvert {
    fn includes(option: &RunOption) -> bool {
        option.tasks.contains(&Task::Convert)
    }
}

/// The options of `greenbar submit`.
#[derive(Debug)]
pub struct ForSubmit;

impl Offer for ForSubmit {
    fn includes(option: &RunOption) -> bool {
        OptionGroup::FOR_SUBMISSION.contains(&option.group)
    }

    /// The service checks the rest, since a newer one may take more values than this command knows.
    fn checks(option: &RunOption) -> bool {
        matches!(option.shape, OptionShape::Number { .. })
    }
}

/// The options of `greenbar files get`.
#[derive(Debug)]
pub struct ForDownload;

impl Offer for ForDownload {
    fn includes(option: &RunOption) -> bool {
        OptionGroup::FOR_DOWNLOAD.contains(&option.group)
    }

    /// As for a submission, and the two that the command itself acts on.
    fn checks(option: &RunOption) -> bool {
        ForSubmit::checks(option) || [OptionName::TO, OptionName::PAGES].contains(&option.option_name())
    }
}

/// The flags of the options that `O` offers, and what was typed for them.
#[derive(Debug)]
pub struct OptionArguments<O> {
    pub typed: TypedOptions,
    offer: PhantomData<O>,
}

fn offered<O: Offer>() -> impl Iterator<Item = &'static RunOption> {
    RunOption::ALL.iter().filter(|option| O::includes(option))
}

impl<O: Offer> Args for OptionArguments<O> {
    fn augment_args(command: Command) -> Command {
        command.args(offered::<O>().map(|option| flag(option, O::checks(option))))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<O: Offer> FromArgMatches for OptionArguments<O> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut typed = TypedOptions::default();
        for option in offered::<O>() {
            if option.shape != OptionShape::Switch {
                let values = matches.get_many::<OsString>(option.name).into_iter().flatten();
                values.for_each(|value| typed.add(option.option_name(), value));
            } else if matches.get_flag(option.name) {
                typed.add(option.option_name(), "true");
            }
        }
        Ok(Self { typed, offer: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn flag(option: &'static RunOption, is_checked: bool) -> Arg {
    let heading = match option.group {
        OptionGroup::Input => None,
        OptionGroup::Rows => Some("Rows"),
        OptionGroup::Document | OptionGroup::OwnDocument | OptionGroup::Files => Some("Output"),
    };
    let flag = Arg::new(option.name).long(option.name.replace('_', "-")).help(option.help()).help_heading(heading);
    let check = move |value: OsString| if is_checked { option.check(&value).map(|()| value) } else { Ok(value) };
    let with_value =
        flag.clone().value_name(option.placeholder).value_parser(OsStringValueParser::new().try_map(check));
    match option.shape {
        OptionShape::Switch => flag.action(ArgAction::SetTrue),
        // A range of pages may begin with a hyphen, as -5 does.
        OptionShape::Text => with_value.allow_hyphen_values(option.option_name() == OptionName::PAGES),
        OptionShape::Number { .. } => with_value,
        OptionShape::File => with_value.value_hint(ValueHint::AnyPath),
        OptionShape::Names => with_value.action(ArgAction::Append),
        OptionShape::Attributes => {
            with_value.action(ArgAction::Append).help(attributes_help()).long_help(attributes_long_help())
        }
    }
}

/// The help of `--attrs`, with the form that only the command takes.
pub(super) fn attributes_help() -> String {
    let help = RunOption::named(OptionName::ATTRS.as_str()).map(RunOption::help).unwrap_or_default();
    format!("{help}. @FILE reads a CL command from a file")
}

pub(super) fn attributes_long_help() -> String {
    let acting = Attribute::all().iter().filter(|attribute| attribute.effect == Effect::Acts);
    let names: Vec<&str> = acting.map(|attribute| attribute.name).collect();
    format!("{}.\n\nThese take effect: {}.", attributes_help(), names.join(" "))
}
