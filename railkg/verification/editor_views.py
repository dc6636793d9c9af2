"""The list of rules, and the constraint editor."""

from collections import Counter
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from railkg.access.permissions import changes
from railkg.errors import NotFound, Refused
from railkg.graph.namespaces import CONS, ERA, RI
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of
from railkg.verification import constraints, editing, profiles, report, subjects
from railkg.verification.engine import builtins, rulebook
from railkg.verification.engine.checking import PASSED
from railkg.verification.engine.rulebook import Rulebook
from railkg.verification.engine.rules import Definition, Rule
from railkg.verification.engine.schema import schema
from railkg.verification.engine.syntax import RuleError
from railkg.verification.kinds import CONSISTS, PLAN, REGISTER

PERMISSION = "verification.add_constraint"
_ROOTS = (
    RI.BaseIdName,
    RI.Port,
    ERA.OperationalPoint,
    ERA.SectionOfLine,
    ERA.Tunnel,
    CONS.RollingStock,
    CONS.Extremity,
)
_TRIAL_ROWS = 50
_EXAMPLE = "Signal(?s), on(?s, ?t), position(?s, ?p), end(?t, ?e), lessThanOrEqual(?p, ?e)"


def _tree() -> dict[str, int]:
    """The classes that can be checked, each under its first parent, with their depths."""
    vocabulary, depths = schema(), {}

    def visit(iri: str, depth: int) -> None:
        depths[iri] = depth
        for child in sorted(one for one in vocabulary.subclasses(iri) if vocabulary.superclasses(one)[1:2] == (iri,)):
            visit(child, depth + 1)

    for root in _ROOTS:
        visit(root, 0)
    return depths


def _classes_of(rule: Rule) -> list[str]:
    """Its target, or the classes that `where` narrows that to."""
    scoped = [
        next((atom for atom in case.body.atoms if atom.variables == {case.variable}), None) for case in rule.where
    ]
    classes = [atom.name for atom in scoped if atom and len(atom.arguments) == 1 and not atom.negated]
    return classes if classes and len(classes) == len(scoped) else [rule.target]


def _applies(rule: Rule, iri: str) -> bool:
    vocabulary = schema()
    return any(one in vocabulary.superclasses(iri) or one in vocabulary.subclasses(iri) for one in _classes_of(rule))


def _list_url(profile: str, **more: str) -> str:
    return f"{reverse('rules')}?{urlencode({'profile': profile} | more)}"


def rule_list(request: HttpRequest) -> HttpResponse:
    book = constraints.book(profile := requests.text(request, "profile", profiles.DEFAULT))
    if request.GET.get("format") == "toml":
        response = HttpResponse(rulebook.write(constraints.saved(profile)), content_type="application/toml")
        return downloads.attach(response, "constraints", "toml")
    tree, wanted, words = _tree(), requests.text(request, "class"), requests.text(request, "q").casefold()
    chosen = next((iri for iri in tree if editing.written(iri) == wanted), None)
    own = Counter(iri for rule in book.rules.values() for iri in _classes_of(rule))
    rules = [
        rule
        for rule in book.rules.values()
        if (not chosen or _applies(rule, chosen)) and words in str(rule.definition).casefold()
    ]
    rules.sort(
        key=lambda rule: (
            book.origins[rule.name] != constraints.SAVED,
            bool(chosen) and chosen not in _classes_of(rule),
        )
    )
    rows = [
        {
            "rule": rule,
            "origin": book.origins[rule.name],
            "grade": book.grades[rule.name],
            "classes": list(map(editing.written, _classes_of(rule))),
        }
        for rule in rules
    ]
    context = {
        "profile": profile,
        "profiles": profiles.PROFILES,
        "tree": [{"name": editing.written(iri), "depth": depth, "rules": own[iri]} for iri, depth in tree.items()],
        "chosen": wanted if chosen else "",
        "page": requests.page_of(request, rows, 100),
        "has_saved": constraints.SAVED in book.origins.values(),
    }
    return render(request, "verification/rules.html", context)


def _given(request: HttpRequest, form: QueryDict, book: Rulebook) -> Definition:
    original = book.rules.get(name := form.get("rule", ""))
    if request.method == "POST":
        return editing.from_form(form, original.definition if original else None)
    if name and not original:
        raise NotFound(f"This profile has no rule named “{name[:80]}”.")
    if original:
        return original.definition
    target = requests.text(request, "class", "Signal")
    return Definition(_EXAMPLE if target == "Signal" else f"{target}(?x)", "MyConstraint", target=target)


def _dataset(request: HttpRequest, form: QueryDict, draft: editing.Draft) -> tuple[list[str], str]:
    """The datasets to try a rule on, and the one chosen: by default, the first that can hold its class."""
    revision, target = revision_of(request), draft.rule.target if draft.rule else ""
    kind = REGISTER if target.startswith(str(ERA)) else CONSISTS if target.startswith("https://cdm.ovh/") else PLAN
    datasets = subjects.verifiable(revision)
    fitting = (dataset.name for dataset in datasets if kind in subjects.kinds(revision, dataset))
    names = [dataset.name for dataset in datasets]
    return names, form["dataset"] if form.get("dataset") in names else next(fitting, "")  # type: ignore[return-value]


def _page(request: HttpRequest, form: QueryDict, error: RuleError | None = None) -> HttpResponse:
    profile = form.get("profile") or constraints.home(form.get("rule", ""))
    book = constraints.book(profile)
    draft = editing.draft(_given(request, form, book), profile)
    draft = replace(draft, error=draft.error or error)
    context: dict[str, Any] = {"draft": draft, "own": draft.definition, "error": draft.error}
    if form.get("action") == "check":
        return render(request, "verification/editor_check.html", context)
    names, dataset = _dataset(request, form, draft)
    context |= {
        "original": form.get("rule", ""),
        "origin": book.origins.get(form.get("rule", "")),
        "profile": profile,
        "profiles": profiles.PROFILES,
        "classes": [editing.written(iri) for iri in _tree()],
        "others": [(name, book.grades[name]) for name in sorted(book.rules) if name != draft.definition.name],
        "datasets": names,
        "dataset": dataset,
        "builtins": builtins.ARITY,
        "parameters": book.parameters,
    }
    if dataset and draft.book and draft.rule:
        subject = subjects.stored(revision_of(request), dataset)
        facts = report.facts_of(subject, draft.book)
        enabled = draft if draft.definition.enabled else editing.draft(replace(draft.definition, enabled=True), profile)
        trial = report.check(subject, enabled.book or draft.book, facts, [draft.rule.name])
        shown = [one for one in trial.results if one.status != PASSED] or trial.results
        context |= {"trial": trial, "shown": shown[:_TRIAL_ROWS], "more": max(len(shown) - _TRIAL_ROWS, 0)}
        context["properties"] = editing.properties(facts, next(iter(_classes_of(draft.rule))))
    return render(request, "verification/editor.html", context, status=400 if error else 200)


def editor(request: HttpRequest) -> HttpResponse:
    """A POST only tries the constraint; a rule's text can be too long for a URL."""
    return _page(request, request.POST if request.method == "POST" else request.GET)


@changes(PERMISSION)
def save(request: HttpRequest) -> HttpResponse:
    form = request.POST
    book = constraints.book(profile := form.get("profile", profiles.DEFAULT))
    draft, original = editing.draft(_given(request, form, book), profile), form.get("rule", "")
    name = draft.definition.name
    try:
        if draft.error:
            raise draft.error
        if name != original and any(name in constraints.book(one).rules for one in profiles.PROFILES):
            raise RuleError(f"There is a rule named {name} already. Open that one to change it.", field="name")
        constraints.save([draft.definition], profile, request.user.get_username(), original)
    except RuleError as error:
        return _page(
            request, form, error if error is draft.error else RuleError(str(error).removeprefix("name: "), field="name")
        )
    return redirect(_list_url(profile))


@changes(PERMISSION)
def delete(request: HttpRequest) -> HttpResponse:
    constraints.delete(request.POST.get("rule", ""))
    return redirect(_list_url(request.POST.get("profile", profiles.DEFAULT)))


@changes(PERMISSION)
def enable(request: HttpRequest) -> HttpResponse:
    form, profile = request.POST, request.POST.get("profile", profiles.DEFAULT)
    constraints.enable(form.get("rule", ""), profile, form.get("enabled") == "1", request.user.get_username())
    return redirect(_list_url(profile, **{"class": form.get("class", "")}))


@changes(PERMISSION)
def take_over(request: HttpRequest) -> HttpResponse:
    profile, upload = request.POST.get("profile", profiles.DEFAULT), request.FILES.get("file")
    if upload is None:
        raise Refused("Choose a rules file.")
    file = rulebook.decode(upload.name or "The file", upload.read(rulebook.MAX_FILE_BYTES + 2))
    constraints.take_over(file, profile, request.user.get_username())
    return redirect(_list_url(profile))
