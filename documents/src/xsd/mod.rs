use std::sync::Arc;

use hedgerow_schema::xsd::Schema;

use crate::validation::{Compiled, Options};

pub(crate) fn compile(_schema: &Arc<Schema>, _options: &Options) -> Box<dyn Compiled> {
    unimplemented!()
}
