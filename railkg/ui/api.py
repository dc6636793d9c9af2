"""How the API writes its answers."""

from typing import Annotated, Any

from ninja import Field
from ninja.renderers import JSONRenderer

from railkg.ui.output import Encoder

Document = dict[str, Any]
Limit = Annotated[int, Field(ge=1, le=100_000)]
Offset = Annotated[int, Field(ge=0, le=2**31)]


class Renderer(JSONRenderer):
    encoder_class = Encoder
    json_dumps_params = {"ensure_ascii": False}
