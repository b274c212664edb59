//! The base protocol: a header with the length, an empty line, then that many bytes.

use std::io::{self, BufRead, Read, Write};

/// Room for the largest model that is analysed, even if every character of it is escaped.
const MAX_FRAME: u64 = 128 << 20;

/// Longer header lines are read in pieces, so that input without line breaks takes no memory.
const MAX_LINE: u64 = 1 << 16;

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Body(Vec<u8>),
    /// The body was skipped, for this reason.
    Refused(String),
}

/// Reads the next frame, skipping whatever stands before its header. Fails at the end of input.
pub fn read(input: &mut impl BufRead) -> io::Result<Frame> {
    let (length, is_utf8) = read_header(input)?;
    let refusal = match length > MAX_FRAME {
        true => Some(format!("the message is larger than the limit of {} MiB", MAX_FRAME >> 20)),
        false => (!is_utf8).then(|| "the only charset of the protocol is utf-8".to_owned()),
    };
    let mut rest = input.take(length);
    let frame = if let Some(reason) = refusal {
        io::copy(&mut rest, &mut io::sink())?;
        Frame::Refused(reason)
    } else {
        let mut body = Vec::with_capacity(length as usize);
        rest.read_to_end(&mut body)?;
        Frame::Body(body)
    };
    if rest.limit() > 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(frame) }
}

pub fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
    output.write_all(body)?;
    output.flush()
}

/// The length of the body, and whether its charset is UTF-8.
fn read_header(input: &mut impl BufRead) -> io::Result<(u64, bool)> {
    let (mut length, mut is_utf8) = (None, true);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_LINE).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a frame with a wrong length, the next header starts in the middle of a line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if line.starts_with("content-type:") && line.contains("charset") {
            is_utf8 = line.contains("utf-8") || line.contains("utf8");
        } else if let (Some(length), "") = (length, line.trim()) {
            return Ok((length, is_utf8));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skips_a_body_that_is_too_large() {
        let header = format!("Content-Length: {}\r\n\r\n", MAX_FRAME + 1);
        let input = header.as_bytes().chain(io::repeat(b' ').take(MAX_FRAME + 1));
        let mut input = io::BufReader::new(input.chain(&b"content-length:2\n\n{}"[..]));
        assert!(matches!(read(&mut input).unwrap(), Frame::Refused(it) if it.contains("128 MiB")));
        assert_eq!(read(&mut input).unwrap(), Frame::Body(b"{}".to_vec()));
        assert!(read(&mut input).is_err());
    }
}
