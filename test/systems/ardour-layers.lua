-- Adds a track to a session, with copies of its first region in every shape of fade.
local folder, name = arg[1], arg[2]
AudioEngine:set_backend("None (Dummy)", "", "")
local session = load_session(folder, name)
local alone = PBD.GroupControlDisposition.NoGroup
local given = session:route_by_name("Track 1"):to_track()
local model = given:playlist():region_list():iter()()
given:playlist():remove_region(model)

local function add_track(title, channel_count)
  local track = session:new_audio_track(channel_count, 2, nil, 1, title,
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  for port = 0, 1 do track:output():audio(port):connect("Master/audio_in " .. (port + 1)) end
  return track
end

local function add_region(track, frame, shape, fade_frames, is_opaque)
  local region = ARDOUR.RegionFactory.clone_region(model, true, false):to_audioregion()
  track:playlist():add_region(region, Temporal.timepos_t(frame), 1, false)
  region:set_opaque(is_opaque)
  region:set_fade_in_active(true)
  region:set_fade_out_active(true)
  region:set_fade_in_shape(ARDOUR.FadeShape[shape])
  region:set_fade_out_shape(ARDOUR.FadeShape[shape])
  region:set_fade_in_length(fade_frames)
  region:set_fade_out_length(fade_frames)
  return region
end

local stereo, mono = add_track("Stereo", 2), add_track("Mono", 1)
local shapes = { "FadeLinear", "FadeFast", "FadeSlow", "FadeConstantPower", "FadeSymmetric" }
for index, shape in ipairs(shapes) do
  local start = (index - 1) * 192000 + 4800
  add_region(stereo, start, shape, 30000, true)
  add_region(stereo, start + 40001, shape, 20000, true):set_scale_amplitude(0.7)
  add_region(stereo, start + 50003, shape, 12000, index % 2 == 0)
  add_region(mono, start + 70000, shape, 64, true)
end
stereo:gain_control():set_value(0.8, alone)
stereo:trim_control():set_value(1.2, alone)
stereo:pan_azimuth_control():set_value(0.7, alone)
mono:pan_azimuth_control():set_value(0.2, alone)
session:save_state("")
close_session()
