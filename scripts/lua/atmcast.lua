---@meta atmcast
-- The scenario interface, for the Lua language server. docs/scenarios.md is the reference.
-- luacheck: no unused

---@alias atmcast.Time number|string seconds, or a string such as "50us"
---@alias atmcast.Rate number|string bit/s, or a string such as "10Mbps" or "OC-3"
---@alias atmcast.Fraction number|string from 0 to 1, or a string such as "0.5%"
---@alias atmcast.Address atmcast.Agent|string an agent, or 20 octets
---@alias atmcast.Node atmcast.Switch|atmcast.Host
---@alias atmcast.Party atmcast.Host|atmcast.Agent an agent stands for its host

---@class atmcast.Module
---@field seed integer this run's seed
local sim = {}
sim.topology = {}
sim.fault = {}

-- Parameters

---Declares the parameters, and returns this run's values. --set replaces any.
---@param defaults table<string, any>
---@return table<string, any>
function sim.params(defaults) end

---As a default: one run for each value.
---@param values (number|string|boolean)[]
---@param help? string
---@return any
function sim.sweep(values, help) end

---As a default: one value, with a line of help.
---@param default number|string|boolean
---@param help? string
---@return any
function sim.param(default, help) end

---Changes what the scenario may spend.
---@param options { memory_mib?: integer, instructions?: number }
function sim.limits(options) end

-- Time

---@class atmcast.Timer
local timer = {}

---Stops it; again does nothing.
function timer:cancel() end

---The simulated time.
---@return number seconds
function sim.now() end

---A time as a number.
---@param time atmcast.Time
---@return number
function sim.seconds(time) end

---Lets time pass, up to and including this instant.
---@param time atmcast.Time
function sim.run_until(time) end

---Lets so much time pass.
---@param duration atmcast.Time
function sim.run_for(duration) end

---Calls back at a time.
---@param time atmcast.Time
---@param callback fun()
---@return atmcast.Timer
function sim.at(time, callback) end

---Calls back after a delay.
---@param delay atmcast.Time
---@param callback fun()
---@return atmcast.Timer
function sim.after(delay, callback) end

---Calls back again and again, from one interval on.
---@param interval atmcast.Time
---@param callback fun()
---@return atmcast.Timer
function sim.every(interval, callback) end

-- Switches and links

---@class atmcast.Switch
---@field name string
---@field links atmcast.Link[]
---@field neighbours atmcast.Switch[]
---@field hosts atmcast.Host[]
---@field latitude? number
---@field longitude? number
local switch = {}

---@class atmcast.Link
---@field a atmcast.Node
---@field b atmcast.Node
---@field rate number bit/s
---@field delay number seconds
---@field up boolean

---@class atmcast.SwitchOptions
---@field queue? integer cells that each port holds
---@field latency? atmcast.Time through the fabric
---@field discard? "tail"|"ppd"|"epd"
---@field epd_threshold? atmcast.Fraction
---@field cdvt? integer
---@field uni? "3.0"|"3.1"
---@field setup_time? atmcast.Time for one SETUP or ADD PARTY
---@field setup_delay? atmcast.Time that it then waits, without holding the processor
---@field saal? "assured"|"sscop"
---@field max_vcs? integer at each port
---@field max_leaves? integer of one VC
---@field balance? boolean spread calls over routes of equal cost

---@class atmcast.LinkOptions
---@field rate? atmcast.Rate
---@field delay? atmcast.Time
---@field clear_after? atmcast.Time how long calls outlive a cut
---@field reservable? atmcast.Fraction

---Makes an output-queued switch.
---@param name string
---@param options? atmcast.SwitchOptions
---@return atmcast.Switch
function sim.switch(name, options) end

---Joins two switches.
---@param a atmcast.Switch
---@param b atmcast.Switch
---@param options? atmcast.LinkOptions
---@return atmcast.Link
function sim.link(a, b, options) end

---A switch or a host by name.
---@param name string
---@return atmcast.Node
function sim.node(name) end

---All switches, in the order of making.
---@return atmcast.Switch[]
function sim.switches() end

---All links, in the order of making.
---@return atmcast.Link[]
function sim.links() end

---The first link between two nodes.
---@param a atmcast.Node
---@param b atmcast.Node
---@return atmcast.Link?
function sim.link_between(a, b) end

---The delay of the best route now, if there is one.
---@param a atmcast.Switch
---@param b atmcast.Switch
---@return number? seconds
function sim.route_delay(a, b) end

---@class atmcast.TopologyOptions
---@field switch? atmcast.SwitchOptions
---@field link? atmcast.LinkOptions
---@field prefix? string comes before each name

---@class atmcast.TreeOptions: atmcast.TopologyOptions
---@field fanout integer
---@field depth integer levels, the root's included

---@class atmcast.RowOptions: atmcast.TopologyOptions
---@field n integer

---@class atmcast.GridOptions: atmcast.TopologyOptions
---@field rows integer
---@field columns integer

---@class atmcast.RandomOptions: atmcast.TopologyOptions
---@field n integer
---@field degree? number mean number of links at a switch
---@field seed? integer by default the run's

---@class atmcast.LoadOptions: atmcast.TopologyOptions
---@field missing_rate? atmcast.Rate
---@field missing_delay? atmcast.Time
---@field min_delay? atmcast.Time
---@field delay_per_km? atmcast.Time
---@field component? "all"|"largest"
---@field rate_from? string|string[] the edges' attribute; of several, the first that an edge has
---@field delay_from? string|string[]
---@field length_from? string|string[]
---@field rate_unit? "bps"|"kbps"|"Mbps"|"Gbps" of bare numbers
---@field delay_unit? "ns"|"us"|"ms"|"s"
---@field length_unit? "m"|"km"|"mi"
---@field coordinates? "degrees"|"plane"|"none"
---@field reverse_edges? "keep"|"merge"

---Listed level by level, root first.
---@param options atmcast.TreeOptions
---@return atmcast.Switch[]
function sim.topology.tree(options) end

---Each switch is linked to the next.
---@param options atmcast.RowOptions
---@return atmcast.Switch[]
function sim.topology.line(options) end

---A line whose ends are linked.
---@param options atmcast.RowOptions
---@return atmcast.Switch[]
function sim.topology.ring(options) end

---Listed row by row.
---@param options atmcast.GridOptions
---@return atmcast.Switch[]
function sim.topology.grid(options) end

---Connected, with no parallel links.
---@param options atmcast.RandomOptions
---@return atmcast.Switch[]
function sim.topology.random(options) end

---Reads GML, GraphML, JSON, an edge list, SNDlib or REPETITA; listed in the file's order.
---@param path string
---@param options? atmcast.LoadOptions
---@return atmcast.Switch[]
function sim.topology.load(path, options) end

-- Hosts

---@class atmcast.Host
---@field name string
---@field switch atmcast.Switch
---@field link atmcast.Link
---@field ip string
---@field ip6 string
---@field working boolean it is neither crashed, hung nor cut off
---@field agents atmcast.Agent[]
local host = {}

---@class atmcast.Flow
---@field sent integer packets so far
local flow = {}

---@class atmcast.Reservation
---@field state "pending"|"reserved"|"refused"|"cancelled"
---@field reason? string why it was refused
---@field latency? number the time until it first was reserved
local reservation = {}

---@class atmcast.ReservationOptions
---@field sender? atmcast.Host|atmcast.Host[] by default every sender
---@field rate? atmcast.Rate IP bit/s; with one sender, by default all that it sends
---@field service? "controlled_load"|"guaranteed"

---@class atmcast.HostOptions: atmcast.LinkOptions
---@field setup_time? atmcast.Time
---@field max_vcs? integer
---@field max_leaves? integer
---@field queue? integer cells that may wait to be sent

---@class atmcast.DeployOptions
---@field hosts atmcast.Host[]
---@field groups? string[]
---@field at? atmcast.Switch where the servers go
---@field places? table<string, atmcast.Switch|atmcast.Switch[]> the same for each role apart
---@field spread? atmcast.Time within which the clients start
---@field server? atmcast.HostOptions for the servers' hosts
---@field repairs? boolean of each known flaw in the specifications
---@field sync? "none"|"scsp" whether the servers share the hosts and keep common tables
---@field sync_graph? "mesh"|"ring"|"chain" which of them have a link to each other
---@field options? table<string, table> by model
---@field [string] any the architecture's own

---@class atmcast.MembershipOptions
---@field through? string the last group of a block
---@field via? atmcast.Agent
---@field scope? any
---@field source? atmcast.Host|atmcast.Host[] under EARTH, only these senders

---@class atmcast.FlowOptions
---@field bytes? integer of each IP packet, header included
---@field interval? atmcast.Time
---@field arrivals? "constant"|"poisson"|"on_off"
---@field on? atmcast.Time mean length of a burst
---@field off? atmcast.Time mean length of a pause
---@field lengths? "exponential"|"pareto"
---@field shape? number of Pareto lengths
---@field trace? string a file of times and sizes
---@field loop? boolean
---@field mtu? integer the largest packet of a trace
---@field count? integer
---@field ttl? integer
---@field via? atmcast.Agent

---Makes a host and its link.
---@param name string
---@param at atmcast.Switch|atmcast.Lan
---@param options? atmcast.HostOptions|atmcast.AttachOptions
---@return atmcast.Host
function sim.host(name, at, options) end

---All hosts, in the order of making.
---@return atmcast.Host[]
function sim.hosts() end

---Gives each host its client, and makes a host for each server.
---@param architecture "mesh"|"mcs"|"hms"|string
---@param options atmcast.DeployOptions
---@return table<string, atmcast.Host[]> servers by role
---@overload fun(architecture: "mrouter", options: atmcast.RouterDeployOptions): { routers: atmcast.Router[] }
function sim.deploy(architecture, options) end

---@class atmcast.ArchitectureOptions
---@field help? string
---@field options? table<string, string>

---Makes `name` known to sim.deploy. `deploy` returns the servers' hosts by role.
---@param name string
---@param deploy fun(options: atmcast.DeployOptions, centre: atmcast.Switch): table<string, atmcast.Host[]>?
---@param options? atmcast.ArchitectureOptions
function sim.architecture(name, deploy, options) end

---The names that sim.architecture has been given.
---@return string[]
function sim.architectures() end

---Joins a group or a block of groups.
---@param group string
---@param options? atmcast.MembershipOptions
function host:join(group, options) end

---Leaves a group or a block of groups.
---@param group string
---@param options? atmcast.MembershipOptions
function host:leave(group, options) end

---Whether its application is a member.
---@param group string
---@return boolean
function host:has_joined(group) end

---Sends one packet, or with an interval a flow of them.
---@param group string
---@param options? atmcast.FlowOptions
---@return atmcast.Flow
function host:send(group, options) end

---Asks for a reservation, in place of any earlier one for the same sender.
---@param group string
---@param options? atmcast.ReservationOptions
---@return atmcast.Reservation
function host:reserve(group, options) end

---Gives it up.
function reservation:cancel() end

---Packets handed to the application, from one sender or all.
---@param group string
---@param sender? atmcast.Host
---@return integer
function host:received(group, sender) end

---Sends no more.
function flow:stop() end

---@class atmcast.WorkloadOptions
---@field hosts atmcast.Host[]
---@field groups integer|string|string[] how many, or their addresses with the most popular first
---@field popularity? number|string the mean share of the hosts that are in the first group
---@field zipf? number group k has 1 / k^zipf of the first group's members
---@field churn? boolean
---@field stay? atmcast.Time mean time from a join to its leave
---@field senders? number|string the share of the members that send
---@field flow? atmcast.FlowOptions
---@field start? atmcast.Time
---@field spread? atmcast.Time within which the first members join

---@class atmcast.Workload
---@field groups string[] the most popular first
local workload = {}

---Makes hosts join, leave and send to many groups, the same under every architecture.
---@param options atmcast.WorkloadOptions
---@return atmcast.Workload
function sim.workload(options) end

---The hosts that it has in the group now.
---@param group string
---@return atmcast.Host[]
function workload:members(group) end

---Those of the group's members that send.
---@param group string
---@return atmcast.Host[]
function workload:senders(group) end

---Nobody joins or leaves any more; senders go on.
function workload:freeze() end

---Its senders stop and its members leave.
function workload:stop() end

---@class atmcast.MoveOptions
---@field gap? atmcast.Time for which it is attached nowhere
---@field link? atmcast.LinkOptions

---Attaches it elsewhere; its addresses change.
---@param to atmcast.Switch
---@param options? atmcast.MoveOptions
function host:move(to, options) end

---Attaches it elsewhere, with all that hangs on it.
---@param to atmcast.Switch
---@param options? atmcast.MoveOptions
function switch:move(to, options) end

---@class atmcast.Lan
---@field name string

---A broadcast network outside the ATM cloud.
---@param name string
---@param options? { rate?: atmcast.Rate, delay?: atmcast.Time, queue?: integer }
---@return atmcast.Lan
function sim.lan(name, options) end

---Gives it an interface on a LAN.
---@param lan atmcast.Lan
---@param options? atmcast.AttachOptions
---@return atmcast.Agent
function host:attach(lan, options) end

---What comes with an interface on a LAN; false leaves an agent out.
---@class atmcast.AttachOptions
---@field igmp? atmcast.IgmpOptions|false
---@field rsvp? { rsvp_refresh?: atmcast.Time, rsvp_misses?: integer }|false

---@class atmcast.IgmpOptions
---@field report_delay? atmcast.Time
---@field report_on_join? boolean
---@field passive? "report"|"wait"|"hold" what a member with no VC to the group does
---@field via_all_hosts? boolean

---@class atmcast.RouterDeployOptions: atmcast.DeployOptions
---@field hosts atmcast.Host|atmcast.Host[]
---@field clusters? table what sim.deploy returned for a MARS cluster, or a list of such
---@field lans? atmcast.Lan|atmcast.Lan[]

---@class atmcast.Route
---@field source string
---@field group string
---@field upstream atmcast.Agent the interface by which its packets come
---@field ttl integer with which they come
---@field outputs atmcast.Agent[]

---@class atmcast.Router: atmcast.Agent
---@field routes fun(self): atmcast.Route[]
---@field neighbours fun(self): { address: string, interface: atmcast.Agent }[]

-- Agents

---@class atmcast.Agent
---@field address string 20 octets
---@field host atmcast.Host
---@field model string
---@field name string
---@field [string] function the model's commands
local agent = {}

---@class atmcast.Vc
---@field peer string the caller's address, or at the root the first party's
---@field state "calling"|"up"|"gone"
---@field multipoint boolean
---@field is_root boolean
---@field tag integer
---@field role "data"|"control"
---@field agent atmcast.Agent
local vc = {}

---The callbacks are those of the "lua" model.
---@class atmcast.AgentOptions
---@field start? atmcast.Time
---@field on_start? fun(agent: atmcast.Agent)
---@field on_call? fun(vc: atmcast.Vc)
---@field on_ack? fun(vc: atmcast.Vc, address: string)
---@field on_fail? fun(vc: atmcast.Vc, address: string, cause: integer)
---@field on_drop? fun(vc: atmcast.Vc, address: string, cause: integer)
---@field on_release? fun(vc: atmcast.Vc, cause: integer)
---@field on_frame? fun(vc: atmcast.Vc, octets: string)
---@field on_join? fun(group: string, last: string)
---@field on_leave? fun(group: string, last: string)
---@field on_send? fun(group: string, packet: string)
---@field describe? fun(agent: atmcast.Agent): table Its state, for `atmcast view`. It must change nothing.
---@field server? boolean
---@field classify? fun(octets: string): string? the type of a control message
---@field messages? string[] all that `classify` returns
---@field notes? table<string, string|string[]> a kind, or a kind and its help
---@field settling_time? atmcast.Time
---@field gets_unwanted? boolean
---@field [string] any another model's own

---@class atmcast.Traffic
---@field service "ubr"|"cbr"|"vbr"
---@field pcr? atmcast.Rate the peak; a plain number is cells a second
---@field scr? atmcast.Rate the sustainable rate, for VBR
---@field mbs? integer the most cells in a row at the peak, for VBR
---@field policing? "discard"|"tag"
---@field unshaped? boolean the source sends at its link's rate

---@class atmcast.CallOptions
---@field role? "data"|"control"
---@field tag? integer reaches the called party
---@field traffic? atmcast.Traffic

---Adds an agent with an address of its own.
---@param model string
---@param options? atmcast.AgentOptions
---@return atmcast.Agent
function host:add(model, options) end

---Its first agent of a model.
---@param model string
---@return atmcast.Agent?
function host:agent(model) end

---How often it took a step, or dropped a message, that its model lists.
---@param note string
---@return integer
function agent:count(note) end

---A "lua" agent opens a point-to-point VC (L_CALL_RQ).
---@param address atmcast.Address
---@param options? atmcast.CallOptions
---@return atmcast.Vc
function agent:call(address, options) end

---A "lua" agent opens a multipoint VC to its first leaf (L_MULTI_RQ).
---@param address atmcast.Address
---@param options? atmcast.CallOptions
---@return atmcast.Vc
function agent:multicast(address, options) end

---A "lua" agent hands an IP packet up to its host.
---@param packet string
function agent:deliver(packet) end

---A "lua" agent counts one of its `notes`.
---@param name string
function agent:note(name) end

---Adds a leaf (L_MULTI_ADD).
---@param address atmcast.Address
---@return boolean done
function vc:add(address) end

---Drops a leaf (L_MULTI_DROP).
---@param address atmcast.Address
---@return boolean done
function vc:drop(address) end

---Sends one frame.
---@param octets string
---@return boolean done
function vc:send(octets) end

---Closes the VC (L_RELEASE).
---@return boolean done
function vc:release() end

-- Faults

---@class atmcast.Fault
---@field started number
---@field ended? number
local fault = {}

---@class atmcast.FaultOptions
---@field duration? atmcast.Time by default until it is cleared

---@class atmcast.LineFaultOptions: atmcast.FaultOptions
---@field rate atmcast.Fraction of cells lost, or of bits flipped
---@field burst? number mean cells lost in a row

---@class atmcast.MessageFaultOptions: atmcast.FaultOptions
---@field message? string such as "MARS_JOIN"
---@field from? atmcast.Party
---@field to? atmcast.Party
---@field nth? integer the first to strike
---@field count? integer
---@field by? atmcast.Time for delay and duplicate
---@field octet? integer for corrupt
---@field mask? integer for corrupt

---@class atmcast.RejectOptions: atmcast.FaultOptions
---@field from? atmcast.Party
---@field to? atmcast.Party
---@field cause? integer
---@field count? integer

---Ends it; again does nothing.
function fault:clear() end

---@class atmcast.ChaosOptions
---@field from? atmcast.Time by default now
---@field to? atmcast.Time by when all faults have ended
---@field kinds? string[] the names of faults; by default all
---@field targets? table switches, hosts and links; by default all
---@field most? integer
---@field silent? boolean half of the cuts and partitions are silent
---@field permanent? boolean some faults last long past `to`, or never end
---@field churn? atmcast.Host[] hosts whose joins, leaves, flows and reservations are drawn too
---@field changes? ("join"|"send"|"reserve"|"move")[] what they do; by default all but moving
---@field groups? string[] their groups; by default those in use, and one more

---Draws a schedule of faults from the seed, or from `atmcast explore`.
---@param options? atmcast.ChaosOptions
function sim.chaos(options) end

---@class atmcast.WatchOptions
---@field outages? boolean
---@field reservations? atmcast.Time
---@field message_rate? number

---From now on, packets may go astray for no longer than the protocols promise.
---@param options? atmcast.WatchOptions
function sim.watch(options) end

---Some run of an exploration must meet the condition. A function is asked each second.
---@param name string
---@param condition any
function sim.sometimes(name, condition) end

---Every flow so far, in the order of starting.
---@return atmcast.Flow[]
function sim.flows() end

---Adds an invariant, which is broken if `check` returns false or a message.
---@param name string
---@param check fun(): (boolean|string)?, string?
---@param options? { kind?: "safety"|"convergence", every?: atmcast.Time }
function sim.invariant(name, check, options) end

---Lets the protocols settle after the last fault, and checks that they have repaired everything.
---@return boolean holds
---@return string? excuse why nothing could be checked
function sim.expect_converged() end

---@class atmcast.PinOptions
---@field seed? string
---@field params? table
---@field files? table
---@field home? string
---@field faults_until? atmcast.Time
---@field explored? boolean

---Fixes what a finding needs to repeat its run.
---@param options atmcast.PinOptions
function sim.pin(options) end

---@class atmcast.BackgroundOptions
---@field rate? atmcast.Rate in bits of 53-octet cells
---@field bytes? integer
---@field arrivals? "constant"|"poisson"
---@field traffic? atmcast.Traffic
---@field start? atmcast.Time
---@field duration? atmcast.Time

---Loads the path between two hosts or switches.
---@param from atmcast.Node
---@param to atmcast.Node
---@param options? atmcast.BackgroundOptions
---@return atmcast.Agent source
---@return atmcast.Agent sink
function sim.background(from, to, options) end

---State and calls are lost; it starts afresh when the fault ends.
---@param target atmcast.Node
---@param options? atmcast.FaultOptions
---@return atmcast.Fault
function sim.fault.crash(target, options) end

---Its agents fall silent while their calls stay up.
---@param target atmcast.Host
---@param options? atmcast.FaultOptions
---@return atmcast.Fault
function sim.fault.hang(target, options) end

---@class atmcast.CutOptions: atmcast.FaultOptions
---@field silent? boolean no end sees the signal go, so only timers find out

---Cells stop now, and calls clear after the link's clear_after.
---@param target atmcast.Link
---@param options? atmcast.CutOptions
---@return atmcast.Fault
function sim.fault.cut(target, options) end

---Cuts every link between these switches and the others.
---@param target atmcast.Switch[]
---@param options? atmcast.CutOptions
---@return atmcast.Fault
function sim.fault.partition(target, options) end

---Cells are lost.
---@param target atmcast.Link
---@param options atmcast.LineFaultOptions
---@return atmcast.Fault
function sim.fault.loss(target, options) end

---Bits are flipped.
---@param target atmcast.Link
---@param options atmcast.LineFaultOptions
---@return atmcast.Fault
function sim.fault.noise(target, options) end

---Control messages are lost.
---@param options atmcast.MessageFaultOptions
---@return atmcast.Fault
function sim.fault.drop(options) end

---Control messages arrive late.
---@param options atmcast.MessageFaultOptions
---@return atmcast.Fault
function sim.fault.delay(options) end

---Control messages arrive twice.
---@param options atmcast.MessageFaultOptions
---@return atmcast.Fault
function sim.fault.duplicate(options) end

---Control messages arrive with a changed octet.
---@param options atmcast.MessageFaultOptions
---@return atmcast.Fault
function sim.fault.corrupt(options) end

---A SETUP or ADD PARTY fails with a cause.
---@param options atmcast.RejectOptions
---@return atmcast.Fault
function sim.fault.reject(options) end

-- Random numbers

---@class atmcast.Stream
local stream = {}

---The stream of this name, which depends only on the seed.
---@param name string
---@return atmcast.Stream
function sim.random(name) end

---Both bounds are included.
---@param low integer
---@param high integer
---@return integer
function stream:integer(low, high) end

---With no bounds, from 0 to 1.
---@param low? number
---@param high? number
---@return number
function stream:uniform(low, high) end

---A gap between Poisson arrivals.
---@param mean atmcast.Time
---@return number seconds
function stream:exponential(mean) end

---True so often.
---@param probability atmcast.Fraction
---@return boolean
function stream:chance(probability) end

---One item.
---@generic T
---@param list T[]
---@return T
function stream:pick(list) end

---A new list with the same items.
---@generic T
---@param list T[]
---@return T[]
function stream:shuffled(list) end

-- Results

---@class atmcast.PlotOptions
---@field name string
---@field x? string a parameter, a metric or "time"
---@field y string|string[] metrics
---@field by? string|string[] parameters
---@field kind? "lines"|"bars"|"distribution"|"series"
---@field where? table<string, any> by parameter, the values to show
---@field stacked? boolean
---@field cumulative? boolean over time: running totals, and not each interval apart
---@field over? "runs"|"packets"|"joins" what a distribution counts
---@field group? string the one group to show
---@field title? string
---@field x_label? string
---@field y_label? string
---@field log_x? boolean
---@field log_y? boolean
---@field x_range? string|(number|string)[] `{ 0.98, 1 }`, "0..10ms" or "..100"
---@field y_range? string|(number|string)[]
---@field width? number|string pixels, or such as "8.5cm"
---@field height? number|string
---@field panels? string|string[] parameters with a panel for each value, or "metric"
---@field columns? integer panels in a row
---@field print? boolean the form for a paper

---A metric so far, if anything was measured.
---@param name string
---@param group? string|{ group: string } the one group to measure
---@return number?
function sim.metric(name, group) end

---@class atmcast.Loss
---@field sender atmcast.Host
---@field receiver atmcast.Host
---@field group string
---@field cause "no_path"|"queue"|"link"|"node"|"agent"|"left"
---@field place string a node's name, or a link as "s1 - s2"
---@field detail? string
---@field fault? integer its number, if one caused the loss
---@field packets integer
---@field first_s number when the first of them was sent
---@field last_s number

---The packets that were due and did not come, by pair and reason.
---@param filter? { group?: string, sender?: atmcast.Host, receiver?: atmcast.Host }
---@return atmcast.Loss[]
function sim.losses(filter) end

---@class atmcast.Refusal
---@field cause integer Q.2931's number
---@field place? string the link that had no room
---@field role "data"|"control"
---@field fault? integer
---@field calls integer
---@field first_s number
---@field last_s number

---The SETUPs and ADD PARTYs that failed, by cause and place.
---@return atmcast.Refusal[]
function sim.refusals() end

---Sets a metric of the scenario's own, and samples it.
---@param name string
---@param value number|boolean|nil
function sim.record(name, value) end

---Forgets what was measured so far, to leave out a warm-up.
function sim.reset_metrics() end

---How often metrics are sampled; 0 stops it.
---@param interval atmcast.Time
function sim.sample_every(interval) end

---The hash of what the network has done so far.
---@return string
function sim.fingerprint() end

---Asks for a plot over all runs.
---@param options atmcast.PlotOptions
function sim.plot(options) end

-- Expectations

---A failure marks the run, which goes on.
---@param condition any
---@param message? string
---@return boolean holds
function sim.expect(condition, message) end

---Compares tables key by key.
---@param actual any
---@param expected any
---@param message? string
---@return boolean holds
function sim.expect_equal(actual, expected, message) end

---The tolerance may also be a share, such as "5%".
---@param actual number?
---@param expected atmcast.Time
---@param tolerance atmcast.Time
---@param message? string
---@return boolean holds
function sim.expect_near(actual, expected, tolerance, message) end

---Both bounds are included.
---@param actual number?
---@param low atmcast.Time
---@param high atmcast.Time
---@param message? string
---@return boolean holds
function sim.expect_between(actual, low, high, message) end

---The callback raises an error that contains the text.
---@param callback fun()
---@param text string
---@param message? string
---@return boolean holds
function sim.expect_error(callback, text, message) end

---The network has done exactly what it did when this was pinned.
---@param fingerprint string
---@param message? string
---@return boolean holds
function sim.expect_fingerprint(fingerprint, message) end

---@class atmcast.Message
---@field type string
---@field protocol string
---@field from atmcast.Node
---@field to atmcast.Node
---@field vc integer
---@field sent number
---@field arrived? number
---@field octets string
---@field fields? table<string, any>

---@class atmcast.Filter
---@field [1]? string|string[] the type
---@field type? string|string[]
---@field message? string|string[] the type
---@field protocol? string
---@field from? atmcast.Node|atmcast.Agent
---@field to? atmcast.Node|atmcast.Agent
---@field vc? integer
---@field since? atmcast.Time
---@field before? atmcast.Time
---@field lost? boolean
---@field fields? table<string, any>
---@field where? fun(message: atmcast.Message): any

---@class atmcast.Step: atmcast.Filter
---@field after? atmcast.Time the least time since the step before
---@field within? atmcast.Time the most

---@class atmcast.Watch
local watch = {}

---@class atmcast.OpenVc
---@field number integer
---@field kind "p2p"|"p2mp"
---@field role "data"|"control"
---@field root atmcast.Host
---@field leaves atmcast.Host[]
---@field requested number
---@field connected? number

---@class atmcast.VcFilter
---@field kind? "p2p"|"p2mp"
---@field role? "data"|"control"
---@field root? atmcast.Party
---@field leaf? atmcast.Party
---@field pending? boolean also what is still being set up

---The control messages so far: one for each receiver.
---@param filter? atmcast.Filter|string
---@return atmcast.Message[]
function sim.messages(filter) end

---Keeps all control messages, and not only the first.
---@param options? { signalling?: boolean }
function sim.record_messages(options) end

---Empties the record.
function sim.forget_messages() end

---Exactly so many messages match.
---@param filter atmcast.Filter|string
---@param count integer
---@param message? string
---@return boolean holds
function sim.expect_count(filter, count, message) end

---Each step matches a message sent later than the step before.
---@param steps (atmcast.Step|string)[]
---@param message? string
---@return atmcast.Message[]?
function sim.expect_sequence(steps, message) end

---No such message has been sent, and none will be.
---@param filter atmcast.Filter|string
---@param message? string
---@return atmcast.Watch
function sim.expect_never(filter, message) end

---Allows such messages from now on.
function watch:cancel() end

---The VCs that are up, in the order of calling.
---@param filter? atmcast.VcFilter
---@return atmcast.OpenVc[]
function sim.vcs(filter) end

return sim
