//! The values of keyword parameters for one write, some of which program-to-system fields give.

use std::borrow::Cow;

use greenbar_dds::{DdsPoint, DdsRotation, Distance, Keyword, ObjectName, Parameter, ParameterValue, ResourceName};
use greenbar_input::{Error, quoted};
use greenbar_page::{Length, Point, Rotation};

use super::CurrentWrite;
use crate::layout;

impl<'w> CurrentWrite<'w, '_, '_> {
    pub(super) fn parameter<T: ParameterValue>(&self, keyword: &Keyword, parameter: &Parameter<T>) -> Result<T, Error> {
        parameter.resolve(|slot| self.text_of(slot)).map(Cow::into_owned).map_err(|slot| {
            let cause = format!("{} must be {}, for {}", quoted(&self.text_of(slot)), T::EXPECTED, keyword.name);
            self.record.refuse(&self.format.slots[slot], cause)
        })
    }

    pub(super) fn length(&self, keyword: &Keyword, distance: &Parameter<Distance>) -> Result<Length, Error> {
        Ok(self.prepared.layout.length(self.parameter(keyword, distance)?))
    }

    pub(super) fn point(&self, keyword: &Keyword, point: &DdsPoint) -> Result<Point, Error> {
        Ok(Point { x: self.length(keyword, &point.across)?, y: self.length(keyword, &point.down)? })
    }

    pub(super) fn rotation(&self, keyword: &Keyword, rotation: &Parameter<DdsRotation>) -> Result<Rotation, Error> {
        self.parameter(keyword, rotation).map(layout::rotation)
    }

    pub(super) fn object_name(&self, name: &ResourceName) -> ObjectName {
        name.resolve(|slot| self.text_of(slot))
    }

    /// The unedited value of a field of the record.
    pub(super) fn text_of(&self, slot: usize) -> Cow<'w, str> {
        self.read_a_field.set(true);
        self.record.unedited(&self.format.slots[slot])
    }
}
