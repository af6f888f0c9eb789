"""Reading people's files: profiles and recorded traffic."""

from nlcl_core.measured.profiles import parse_profile, read_profile

__all__ = ["parse_profile", "read_profile"]
