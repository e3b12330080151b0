import json
import os
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from scipy.io import netcdf_file

import lrm
from lrm.convert import convert

SETTINGS = ["--model", "iea15mw", "--set", "shear=0.1", "--set", "ti=0.1", "--format", "json"]


def predict(path, *more):
    return subprocess.run(["lrm", "predict", str(path), *SETTINGS, *more], capture_output=True, text=True)


def write_netcdf(path, **variables):
    """Each variable is its dimensions, its values and its attributes."""
    with h5py.File(path, "w") as file:
        for name, (dims, values, attributes) in variables.items():
            file[name] = values
            file[name].attrs.update(attributes)
            if dims == [name]:
                file[name].make_scale(name)
        for name, (dims, _, _) in variables.items():
            for i, dim in enumerate(dims if dims != [name] else []):
                file[name].dims[i].attach_scale(file[dim])
    return path


def write_grid(path, scale=1):
    """A is 8, 10 and 12 m/s along x, packed as integers. The last line has no data."""
    packing = {"scale_factor": 0.36 * scale, "add_offset": 3.6, "_FillValue": np.int16(-1), "units": "km h-1"}
    return write_netcdf(
        path,
        x=(["x"], [0, 1, 2, 3], {"units": "km"}),
        y=(["y"], [0, 1], {"units": "km"}),
        wind_direction=(["wind_direction"], [0, np.pi], {"units": "rad"}),
        sector_probability=(["wind_direction"], [25, 75], {"units": "%"}),
        weibull_a=(["y", "x"], np.array(2 * [[70, 90, 110, -1]], np.int16), packing),
        weibull_k=([], 2.0, {}),
    )


def test_a_system_works_after_the_printed_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_grid("my wind.nc")
    (tmp_path / "system.yaml").write_text("site: {energy_resource: {wind_resource: !include my wind.nc}}\n"
                                          "wind_farm: {layouts: [{coordinates: {x: [500, 2000], y: [0, 900]}}]}")

    def follow_advice():
        line = predict("system.yaml").stderr.strip().partition(": python ")[2]
        subprocess.run(f'"{sys.executable}" {line}', shell=True, check=True)
        return [t["mean_speed"] / np.sqrt(np.pi / 4) for t in json.loads(predict("system.yaml").stdout)["turbines"]]

    assert follow_advice() == pytest.approx([9, 12], rel=1e-3)
    write_grid("my wind.nc", scale=0.5)
    assert "has changed" in predict("system.yaml").stderr
    assert follow_advice() == pytest.approx([5, 6.5], rel=1e-3)


def test_a_window_and_missing_values(tmp_path):
    text = convert(write_grid(tmp_path / "w.nc"), window=[1.5, 2.5, 0, 1]).read_text()
    assert '"x": [1, 2, 3]' in text and "null]" in text


def test_nothing_is_overwritten_in_silence(tmp_path):
    source = write_grid(tmp_path / "w.nc")
    target = convert(source)
    assert convert(source) == target
    target.write_text("edited")
    for output in None, source:
        with pytest.raises(lrm.LrmError, match="--force|itself"):
            convert(source, output)
    assert target.read_text() == "edited" and len(list(tmp_path.iterdir())) == 2


def test_classic_netcdf_with_times(tmp_path):
    with netcdf_file(tmp_path / "w.nc", "w") as file:
        file.createDimension("time", 2)
        for name, values, unit in [("time", [0, 1.5], "hours since 2020-2-28 23:00:00 -01:00"),
                                   ("wind_speed", [36, 72], "km/h"), ("wind_direction", [0, 90], "degrees")]:
            variable = file.createVariable(name, "f", ("time",))
            variable[:], variable.units = values, unit
    text = convert(tmp_path / "w.nc").read_text()
    assert '["2020-02-29T00:00", "2020-02-29T01:30"]' in text and "[10.0, 20.0]" in text
    assert "not rising dates" not in predict(tmp_path / "w.nc").stderr


def test_bad_files_are_refused(tmp_path):
    path = tmp_path / "w.nc"
    write_netcdf(path, wind_speed=(["wind_speed"], [1, 2], {"units": "Beaufort"}))
    with pytest.raises(lrm.LrmError, match="unknown unit"):
        convert(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(lrm.LrmError, match="cut short"):
        convert(path)
    with h5py.File(path, "w") as file:
        file.create_dataset("x", (10**11,), "f8", chunks=(1000,)).make_scale("x")
    with pytest.raises(lrm.LrmError, match="limit"):
        convert(path)
    assert list(tmp_path.iterdir()) == [path]


def test_public_resources_equal_their_yaml(tmp_path, repository):
    folder = repository.parent / "shared/data/sites/windio/examples/plant_energy_resource"
    if not folder.exists() and not os.environ.get("LRM_CI"):
        pytest.skip("needs ../shared, which is not part of the repository")
    for path in folder.glob("*.nc"):
        convert(shutil.copyfile(path, tmp_path / path.name))
    for name in "UniformResource", "UniformWeibullResource":
        ours, theirs = (json.loads(predict(p).stdout) for p in (tmp_path / f"{name}.nc", folder / f"{name}.yaml"))
        assert ours["turbines"][0]["sensors"] == theirs["turbines"][0]["sensors"]


def write_gtsdf(path, **times):
    """The first channel is ASTM E1049's example, in two blocks that are packed differently."""
    with h5py.File(path, "w") as file:
        file.attrs.update(type=np.bytes_("General time series data format"), no_blocks=2)
        file["attribute_names"] = np.array([b"Mx coo: tower", b"Mx coo: tower", b"Omega"])
        file["attribute_units"] = np.array([b"kNm", b"kNm", b"rad/s"])
        file["attribute_descriptions"] = np.array([b"node 1, base", b"node 9", b"Rotor speed"])
        for i, (signal, gain, offset) in enumerate([([-2, 1, -3, 5], 0.5, -3), ([-1, 3, -4, 4, -2], 0.25, -4)]):
            block = file.create_group(f"block{i:04}")
            block["data"] = np.array([[(v - offset) / gain, 1, 65535] for v in signal], np.uint16)
            block["gains"], block["offsets"] = [gain, 1, 1], [offset, 0, 0]
            block.attrs.update({key: [values[i]] for key, values in times.items()})
    return path


def test_gtsdf(tmp_path, command):
    table = convert(write_gtsdf(tmp_path / "run.hdf5", time_step=[0.125, 0.125], time_start=[10, 10.5]))
    lines = table.read_text().splitlines()
    assert lines[0] == 'Time [s],"Mx coo: tower #2 node 1, base [kNm]",Mx coo: tower #3 node 9 [kNm],Omega [rad/s]'
    assert lines[-1] == "11,-2,1,nan"
    # The record lasts one second, so this is the standard's DEL for one cycle.
    assert "9.5874" in command("fatigue", table, "--channel", "#2=4")
    with pytest.warns(lrm.LrmWarning, match="one step late"):
        convert(write_gtsdf(tmp_path / "run.hdf5", time_step=[0.125, 0.125], time_start=[10, 10.625]))


@pytest.mark.parametrize("times, message", [({}, "nor a time step"), ({"time_step": [1, 1]}, "do not rise")])
def test_gtsdf_needs_its_times(tmp_path, times, message):
    with pytest.raises(lrm.LrmError, match=message):
        convert(write_gtsdf(tmp_path / "run.hdf5", **times))
    assert not (tmp_path / "run.csv").exists()
