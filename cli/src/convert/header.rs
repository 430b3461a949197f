//! The options that supply what a header lacks.

use mtconnect::{Error, Timestamp, TypedDocument, devices};

use super::{Arguments, ChangeTime};

/// The sizes of the reference agent's two buffers, unless its settings give others.
const USUAL_BUFFER_SIZE: u64 = 131_072;
const USUAL_ASSET_BUFFER_SIZE: u64 = 1024;

/// A function that returns a document's `deviceModelChangeTime` and its `creationTime`, if it has a
/// header.
pub type HeaderTimes<D> = fn(&mut D) -> Option<(&mut Option<Timestamp>, Option<Timestamp>)>;

/// Makes the [`HeaderTimes`] for a document's module. Each document has its own type of header.
macro_rules! header_times {
    ($module:ident) => {
        |document: &mut $module::Document| {
            let header = document.header.as_mut()?;
            Some((
                &mut header.device_model_change_time,
                header.creation_time.into(),
            ))
        }
    };
}

pub(super) use header_times;

/// Applies `--device-model-change-time` to a header that lacks the attribute.
pub fn supply_change_time<D: TypedDocument>(
    document: &mut D,
    header_times: HeaderTimes<D>,
    arguments: &Arguments,
) -> Result<(), Error> {
    let release = arguments.release.unwrap_or(document.release());
    let Some((change_time @ None, creation_time)) = header_times(document) else {
        return Ok(());
    };
    *change_time = match arguments.device_model_change_time {
        Some(ChangeTime::At(time)) => Some(time),
        Some(ChangeTime::Created) => creation_time,
        None => return Ok(()),
    };
    // If the release lacks the attribute, it is taken out again, or it would be reported as lost.
    let mut trial = document.convert(release)?.value;
    if let Some((Some(_), _)) = header_times(&mut trial) {
        arguments.used.change_time.set(true);
    } else if let Some((change_time, _)) = header_times(document) {
        *change_time = None;
    }
    Ok(())
}

/// Applies `--complete-header`: gives the header each attribute that it lacks, and that the XSD of the
/// output's release requires. A file without a header gets one.
pub fn complete_header(
    document: &mut devices::Document,
    arguments: &Arguments,
) -> Result<(), Error> {
    if !arguments.complete_header {
        return Ok(());
    }
    let release = arguments.release.unwrap_or(document.release);
    let header = document.header.get_or_insert_default();
    let created = *header.creation_time.get_or_insert_with(Timestamp::now);
    header.version.get_or_insert_with(|| release.to_string());
    header.sender.get_or_insert_with(|| "unknown".to_owned());
    header.instance_id.get_or_insert(1);
    header.buffer_size.get_or_insert(USUAL_BUFFER_SIZE);

    // Only later releases have the other attributes. A trial conversion tells whether this one does.
    let mut trial = header.clone();
    let asset_count = *trial.asset_count.get_or_insert(0);
    trial
        .asset_buffer_size
        .get_or_insert(USUAL_ASSET_BUFFER_SIZE.max(asset_count));
    if arguments.device_model_change_time.is_none() {
        trial.device_model_change_time.get_or_insert(created);
    }
    let converted = devices::Document::new()
        .with_header(trial)
        .convert(release)?
        .value;
    if let Some(kept) = converted.header {
        header.asset_count = header.asset_count.or(kept.asset_count);
        header.asset_buffer_size = header.asset_buffer_size.or(kept.asset_buffer_size);
        header.device_model_change_time = header
            .device_model_change_time
            .or(kept.device_model_change_time);
    }
    Ok(())
}
