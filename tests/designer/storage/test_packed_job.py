import random
import zipfile

import pytest
from msgspec.structs import replace

from designer.errors import InputError
from designer.model.project import Underlay
from designer.storage.packed_job import pack, unpack
from designer.storage.project_folder import ProjectFolder
from tests.support.jobs import numbered, record_of
from tests.support.storing import contents


@pytest.fixture
def job(tmp_path):
    folder = numbered(tmp_path / "office" / "a.lineside", "A-1", checked=True)
    folder.save(replace(folder.project, underlays=(Underlay("scan", folder.attachments.add(b"ink", ".png")),)))
    return folder


@pytest.fixture
def packed(job, tmp_path):
    assert pack(job.whole(job.project), tmp_path / "a.lineside-job") == []
    return tmp_path / "a.lineside-job"


def test_every_byte_of_a_job_comes_back(packed, tmp_path):
    assert unpack(packed, tmp_path / "site" / "a.lineside") == []
    assert contents(tmp_path / "site") == contents(tmp_path / "office")


def test_what_was_done_on_site_is_merged_and_a_changed_design_is_told(job, packed, lineside, tmp_path):
    lineside("unpack", packed, "-o", tmp_path / "site.lineside")
    site = ProjectFolder.open(tmp_path / "site.lineside")
    site.journal().add("check", {"result": "differs"}, files=[(b"photo", ".jpg")])
    site.save(replace(site.project, name="Changed on site"))
    lineside("pack", site.path, "-o", packed)
    merged = lineside("merge", job.path, packed, "--json").json
    assert (merged["added"], merged["conflicts"]) == (1, 0)
    assert "design differs" in merged["notes"][0]
    assert record_of(job.path) == record_of(site.path)


def test_unpacking_over_later_design_work_keeps_that(job, packed, tmp_path):
    job.save(replace(job.project, name="Later"))
    (note,) = unpack(packed, job.path)
    (kept,) = tmp_path.glob("office/a (replaced *).lineside")
    assert (ProjectFolder.open(kept).project.name, kept.name in note) == ("Later", True)


def test_a_damaged_file_is_refused_or_gives_the_whole_job(packed, tmp_path):
    whole, chance, refused = packed.read_bytes(), random.Random(1), 0
    for number in range(200):
        at = chance.randrange(len(whole))
        packed.write_bytes(whole[:at] if number % 4 == 0 else whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        try:
            unpack(packed, tmp_path / str(number) / "a.lineside")
            assert contents(tmp_path / str(number)) == contents(tmp_path / "office")
        except InputError as error:
            assert (error.file, (tmp_path / str(number)).exists()) == (packed, False)
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda files: files.pop(max(files, key=lambda name: name.endswith(".jpg"))), "not those that were packed"),
        (lambda files: files.update({"../outside.txt": b"x"}), "not those that were packed"),
        (lambda files: files.pop("contents.json"), "not a job that Lineside packed"),
        (lambda files: files.update({"contents.json": b'{"format": "lineside-job", "version": 9}'}), "newer Lineside"),
    ],
)
def test_a_file_that_was_repacked_by_hand_is_refused(packed, tmp_path, change, cause):
    with zipfile.ZipFile(packed) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    change(files)
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    with pytest.raises(InputError, match=cause):
        unpack(packed, tmp_path / "site.lineside")


def test_a_packed_job_given_as_a_project_says_what_to_do(packed, lineside):
    assert "unpack it first" in lineside("check", packed).err
