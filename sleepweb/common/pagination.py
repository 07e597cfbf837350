"""Paging for REST lists."""

from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request


class Pages(PageNumberPagination):
    """Pages by number. A bad `page` or `page_size` is refused, never replaced by a default."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
    last_page_strings = ()

    def get_page_size(self, request: Request) -> int:
        return min(_positive_parameter(request, "page_size", self.page_size), self.max_page_size)

    def get_page_number(self, request: Request, paginator: Any) -> int:
        number = _positive_parameter(request, "page", 1)
        if number > paginator.num_pages:
            raise NotFound(f"The last page is {paginator.num_pages}.")
        return number

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        page, size = super().get_schema_operation_parameters(view)
        page["schema"] |= {"minimum": 1, "default": 1}
        size["schema"] |= {"minimum": 1, "default": self.page_size}
        size["description"] = f"Results on a page. More than {self.max_page_size} gives that many."
        return [page, size]


def _positive_parameter(request: Request, name: str, default: int) -> int:
    try:
        field = serializers.IntegerField(min_value=1)
        return field.run_validation(request.query_params.get(name, default))
    except serializers.ValidationError as error:
        raise serializers.ValidationError({name: error.detail}) from error
